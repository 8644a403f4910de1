use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use mlca_base::text::joined;
use mlca_generator::design::CoreOptions;
use mlca_tools::rtl_text::Format as RtlFormat;

use super::checks::seconds;
use super::output::{Format, Output};
use super::reading::Reading;
use super::{Choice, Given};
use crate::{Figures, FitReport, FitRequest, Target};

#[derive(Clone, Copy, ValueEnum)]
pub enum Peer {
    Lfsr,
}

/// Synthesize, place and route, and report area and Fmax
///
/// The RTL is NAME.v beside the spec, or else the core as `gen` writes it. SPEC may also be RTL,
/// such as a wrapper from `mlca bist`.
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
    /// How long a tool may run [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    core: CoreOptions,
}

impl Fit {
    pub fn run(mut self) -> anyhow::Result<()> {
        let file = self.choice.spec.take_if(|path| RtlFormat::of_name(path).is_some());
        let report = FitRequest::new(&self.choice.spec_with(&self.core)?)
            .rtl(self.reading.rtl(file.as_slice(), self.liberty.as_deref())?)
            .given(self.target, FitRequest::target)
            .compare_lfsr(self.compare.is_some())
            .given(self.time_limit, FitRequest::time_limit)
            .run()?;
        Ok(table(&report).show(&self.format, &report)?)
    }
}

fn table(report: &FitReport) -> Output {
    let figures = report.figures();
    let mut output = Output::default();
    output.line("target", &report.target).line("name", &report.name);
    match &report.rtl[..] {
        [] => output.line("rtl", "as `mlca gen` writes it"),
        files => output.line("rtl", files.join("\n")),
    };
    output.line("luts", figures.luts.map_or(String::new(), |luts| luts.to_string()));
    output.line("flip flops", figures.flip_flops);
    // A whole area keeps its `.0`, as in the JSON.
    output.line("area", figures.area.map_or(String::new(), |area| format!("{area:?}")));
    let types = figures.cell_types.iter().map(|(kind, n)| format!("{n} {kind}"));
    output.line("cells", format!("{}: {}", figures.cells, joined(types, ", ")));
    let fmax = match (figures.fmax_mhz, &figures.fmax_seeds_mhz[..]) {
        (None, _) => "not measured for this target".to_owned(),
        (Some(mhz), [_]) => format!("{mhz} MHz, before layout"),
        (Some(mhz), seeds) => format!("{mhz} MHz, the median of {}", joined(seeds, ", ")),
    };
    output.line("fmax", fmax);
    if let Some(peers) = &report.peers {
        output.line("plain LFSR", in_brief(&peers.lfsr));
        output.line("word LFSR", in_brief(&peers.word_lfsr));
    }
    output
}

fn in_brief(figures: &Figures) -> String {
    let area = || format!("area {}", figures.area.unwrap_or(0.0));
    let size = figures.luts.map_or_else(area, |luts| format!("{luts} LUTs"));
    let speed = figures.fmax_mhz.map_or(String::new(), |mhz| format!(", {mhz} MHz"));
    format!("{size}, {} flip-flops{speed}", figures.flip_flops)
}
