use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::checks::seconds;
use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, unused};
use crate::design::{CoreOptions, Design, Spec};
use crate::error::{Error, Result};
use crate::fit::{self, Target, Technology, lfsr_pair};
use crate::host::Workspace;
use crate::limits::DEFAULT_TOOL_TIME;
use crate::netlist::Rtl;
use crate::notation::joined;

#[derive(Clone, Copy, ValueEnum)]
pub enum Peer {
    Lfsr,
}

/// Synthesize, place and route, and report area and Fmax
///
/// SPEC may also be a Verilog or VHDL file, such as a wrapper from `mlca bist`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca fit out/tpg.toml --target ice40-hx8k --compare lfsr
  mlca fit --width 64 --enable plain --liberty osu018_stdcells.lib")]
pub struct Fit {
    /// The device or family [default: ice40-hx8k]
    #[arg(long)]
    target: Option<Target>,
    /// Map to the standard cells of this library, and time them with OpenSTA
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// Also measure a plain and a word-per-clock LFSR with the same polynomial, ports and enable
    #[arg(long, value_name = "PEER")]
    compare: Option<Peer>,
    /// The RTL; repeat it for several files [default: NAME.v beside the spec, or as `gen` writes it]
    #[arg(long, value_name = "FILE")]
    rtl: Vec<PathBuf>,
    /// The top module, if it is not named as the core or its file is
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// How long a tool may run [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    core: CoreOptions,
}

impl Fit {
    pub fn run(mut self) -> anyhow::Result<()> {
        let target = self.target.or(self.liberty.is_none().then_some(Target::Ice40Hx8k));
        let technology = Technology::choose(target, self.liberty.clone())?
            .ok_or_else(|| Error::internal("no target"))?;
        let design = self.design()?;
        let peers = match (self.compare, &design) {
            (None, _) => Vec::new(),
            (Some(Peer::Lfsr), Some(design)) => {
                lfsr_pair(design)?.map(|text| (text, design)).into()
            }
            (Some(Peer::Lfsr), None) => Err(Error::input(
                "there is no polynomial to compare",
                "give the spec, with the RTL after --rtl, or drop --compare",
            ))?,
        };
        let new_workspace = || Workspace::new(self.time_limit.unwrap_or(DEFAULT_TOOL_TIME));

        let workspace = new_workspace()?;
        let stem = || Some(self.rtl.first()?.file_stem()?.to_string_lossy().into_owned());
        let top = self
            .top
            .clone()
            .or(design.as_ref().map(|design| design.name.clone()))
            .or_else(stem)
            .unwrap_or_default();
        let rtl = match design.as_ref().filter(|_| self.rtl.is_empty()) {
            Some(design) => Rtl::from_text(
                &workspace,
                &crate::emit::hdl::rtl(design)?.contents,
                design.language.extension(),
                &design.name,
            )?,
            None => Rtl::read(&workspace, &self.rtl, &top)?,
        };
        let mut output = Output::default();
        output.field("target", technology.to_string()).field("name", &top);
        let files: Vec<_> = self.rtl.iter().map(|file| file.display().to_string()).collect();
        output
            .line(
                "rtl",
                if files.is_empty() {
                    "as `mlca gen` writes it".to_owned()
                } else {
                    files.join("\n")
                },
            )
            .key("rtl", files);
        describe(&mut output, &fit::fit(&workspace, rtl, &technology)?);

        let labels = [("lfsr", "plain LFSR"), ("word_lfsr", "word LFSR")];
        for ((key, label), (text, design)) in labels.into_iter().zip(peers) {
            let workspace = new_workspace()?;
            let fit = fit::fit(
                &workspace,
                Rtl::from_text(&workspace, &text, design.language.extension(), &design.name)?,
                &technology,
            )?;
            let mut peer = Output::default();
            describe(&mut peer, &fit);
            let size = fit
                .luts
                .map_or(format!("area {}", fit.area.unwrap_or(0.0)), |luts| format!("{luts} LUTs"));
            let speed = fit.median_mhz().map_or(String::new(), |mhz| format!(", {mhz} MHz"));
            output
                .key(key, peer.json())
                .line(label, format!("{size}, {} flip-flops{speed}", fit.flip_flops));
        }
        Ok(output.print(&self.format)?)
    }

    /// The design, unless only RTL is given. Fills in the RTL that lies beside an unchanged spec.
    fn design(&mut self) -> Result<Option<Design>> {
        let is_rtl = |path: &mut PathBuf| {
            path.extension().is_some_and(|e| ["v", "sv", "vhd", "vhdl"].iter().any(|x| e == *x))
        };
        self.rtl.splice(..0, self.choice.spec.take_if(is_rtl));
        let mut spec = self.choice.spec_with(&self.core)?;
        if spec.path.is_none() && !spec.has_flags && !self.rtl.is_empty() {
            return Ok(None);
        }
        if spec.path.is_none() {
            spec.core.name.get_or_insert_with(|| "core".to_owned());
        }
        let design = spec.design(&Terminal::default())?;
        let beside = spec.folder().join(design.rtl_file_name());
        if self.rtl.is_empty() && !spec.has_flags && beside.exists() {
            self.rtl.push(beside);
        }
        if self.rtl.is_empty() && self.top.as_ref().is_some_and(|top| *top != design.name) {
            unused::remark("--top", "the core is fitted as `mlca gen` writes it; see --rtl");
        }
        let unnamed = CoreOptions { name: None, ..self.core.clone() };
        let shapes_the_core =
            Spec::default().with_flags(&self.choice.automaton, &unnamed)?.has_flags;
        if shapes_the_core && !self.rtl.is_empty() && self.compare.is_none() {
            unused::remark("a flag that describes the core", "the RTL is fitted as it is");
        }
        Ok(Some(design))
    }
}

fn describe(output: &mut Output, fit: &fit::Fit) {
    output.field("luts", fit.luts).field("flip_flops", fit.flip_flops).field("area", fit.area);
    let total: usize = fit.cells.values().sum();
    output.key("cells", total).key("cell_types", &fit.cells);
    output.line(
        "cells",
        format!(
            "{total}: {}",
            joined(fit.cells.iter().map(|(kind, n)| format!("{n} {kind}")), ", ")
        ),
    );
    output.key("fmax_mhz", fit.median_mhz()).key("fmax_seeds_mhz", &fit.fmax_mhz);
    match (fit.median_mhz(), fit.fmax_mhz.len()) {
        (None, _) => output.line("fmax", "not measured for this target"),
        (Some(mhz), 1) => output.line("fmax", format!("{mhz} MHz, before layout")),
        (Some(mhz), _) => {
            output.line("fmax", format!("{mhz} MHz, the median of {}", joined(&fit.fmax_mhz, ", ")))
        }
    };
}
