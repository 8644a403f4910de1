//! The RTL as a program that reads input records and writes output records.

use std::path::PathBuf;

use askama::Template;

use super::ports::TiedPort;
use crate::design::Design;
use crate::design::reference::{Layout, Slot, flag, idle};
use crate::emit::hdl::render;
use crate::error::{Error, ErrorKind, Result};
use crate::host::verilator::{Effort, Model};
use crate::host::{Job, Pipes, SourceFile, Tool, Workspace, missing_file};
use crate::math::algebra::Bits;
use crate::netlist::Rtl;
use crate::netlist::ghdl;

const HARNESS: &str = include_str!("../../templates/harness/lockstep.cpp");
const STROBED_TOP: &str = "mlca_strobed_core";
const VHDL_HARNESS_TOP: &str = "\\mlca lockstep\\";

#[derive(Template)]
#[template(path = "harness/ports.h.in", escape = "none")]
struct PortsHeader<'a> {
    layout: &'a Layout,
    ties: &'a [TiedPort],
    is_strobed: bool,
}

#[derive(Template)]
#[template(path = "harness/strobed.v", escape = "none")]
struct StrobedWrapper<'a> {
    layout: &'a Layout,
    ties: &'a [TiedPort],
    top: &'a str,
}

#[derive(Template)]
#[template(path = "harness/lockstep.vhd", escape = "none")]
struct VhdlHarness<'a> {
    layout: &'a Layout,
    top: &'a str,
    ties: &'a [TiedPort],
    /// The inputs at time 0, highest bit first.
    idle: String,
}

fn vhdl_digits(value: &Bits) -> String {
    value.bit_string().chars().rev().collect()
}

fn vhdl_literal(value: &Bits) -> String {
    let quote = if value.width() == 1 { '\'' } else { '"' };
    format!("{quote}{}{quote}", vhdl_digits(value))
}

impl VhdlHarness<'_> {
    fn connections(&self) -> impl Iterator<Item = (&Slot, &'static str)> {
        let inputs = self.layout.inputs.slots.iter().map(|slot| (slot, "inputs"));
        inputs.chain(self.layout.outputs.slots.iter().map(|slot| (slot, "outputs")))
    }
}

/// templates/harness/lockstep.cpp describes each.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Events,
    Clocks,
    Hold { lead_in: u64, lap: u64 },
}

pub struct Simulator<'a> {
    pub layout: Layout,
    pub has_events_only: bool,
    /// Whether [`Mode::Hold`] sees all that the RTL's future depends on.
    pub is_self_contained: bool,
    workspace: &'a Workspace,
    program: PathBuf,
}

impl<'a> Simulator<'a> {
    pub fn verilator(
        design: &Design,
        workspace: &'a Workspace,
        rtl: &Rtl,
        mut model: Model<'a>,
        ties: &[TiedPort],
        effort: Effort,
    ) -> Result<Self> {
        let layout = Layout::new(design);
        let is_strobed = model.is_circular;
        if is_strobed {
            let wrapper = StrobedWrapper { layout: &layout, ties, top: &rtl.top };
            workspace.write("strobed-core.v", render(&wrapper)?)?;
            let sources = [&rtl.sources[..], &[SourceFile::derived("strobed-core.v")]].concat();
            model = Model::translate(workspace, &sources, STROBED_TOP)?;
        }
        workspace.write("ports.h", render(&PortsHeader { layout: &layout, ties, is_strobed })?)?;
        let (program, is_self_contained) =
            (model.build(HARNESS, effort)?, model.is_self_contained()?);
        Self { layout, has_events_only: false, is_self_contained, workspace, program }
            .with_its_files()
    }

    pub fn ghdl(
        design: &Design,
        workspace: &'a Workspace,
        rtl: &Rtl,
        ties: &[TiedPort],
    ) -> Result<Self> {
        let layout = Layout::new(design);
        let idle = vhdl_digits(&Bits::from_words(64 * layout.inputs.words, idle(design, &layout)));
        let harness = VhdlHarness { layout: &layout, top: &rtl.top, ties, idle };
        workspace.write("harness.vhd", render(&harness)?)?;
        let files: Vec<_> =
            rtl.sources.iter().map(|source| source.copy.as_str()).chain(["harness.vhd"]).collect();
        ghdl::make(workspace, &files, VHDL_HARNESS_TOP)?;
        let program = Tool::GHDL.locate()?;
        Self { layout, has_events_only: true, is_self_contained: false, workspace, program }
            .with_its_files()
    }

    /// A run without inputs shows which files the RTL loads as it starts.
    fn with_its_files(self) -> Result<Self> {
        let log = self.workspace.supplying_files(|| {
            let mut job = self.start(Mode::Events)?;
            drop(job.running.child.stdin.take());
            job.supply(ErrorKind::CheckFailed)
        });
        let log = log.or_else(|error| {
            missing_file(&error.to_string()).map(|_| error.to_string()).ok_or(error)
        })?;
        match missing_file(&log) {
            None => Ok(self),
            Some(name) => Err(Error::input(
                format!("the RTL reads `{name}`, which was not found"),
                "put it beside the RTL",
            )),
        }
    }

    pub fn start(&self, mode: Mode) -> Result<Job<'a>> {
        let start = |arguments: &[&str], pipes| {
            self.workspace.start("the simulation", &self.program, arguments, pipes)
        };
        match mode {
            // GHDL's records come on standard error, because the RTL's reports take standard output.
            _ if self.has_events_only => start(
                &[&["-r"][..], &ghdl::OPTIONS, &[VHDL_HARNESS_TOP, "--ieee-asserts=disable"]]
                    .concat(),
                Pipes::InputAndError,
            ),
            Mode::Events => start(&["events"], Pipes::InputAndOutput),
            Mode::Clocks => start(&["clocks"], Pipes::InputAndOutput),
            Mode::Hold { lead_in, lap } => {
                start(&["hold", &lead_in.to_string(), &lap.to_string()], Pipes::InputAndOutput)
            }
        }
    }
}
