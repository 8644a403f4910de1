//! The RTL as a program that reads input records and writes output records.

use std::path::PathBuf;

use askama::Template;
use mlca_base::error::{Error, ErrorKind, Result};
use mlca_generator::design::reference::Layout;
use mlca_generator::design::{Design, port};
use mlca_generator::emit::hdl::render;
use mlca_generator::math::algebra::Bits;
use mlca_netlist::Rtl;
use mlca_tools::ghdl;
use mlca_tools::rtl_text::verilog::escaped;
use mlca_tools::verilator::{Effort, Model};
use mlca_tools::{Job, Pipes, Tool, Workspace, missing_file};

use super::ghdl_harness::{self, VhdlHarness};
use super::ports::Connections;

const HARNESS: &str = include_str!("../../templates/harness/lockstep.cpp");
const STROBED_TOP: &str = "mlca_strobed_core";

#[derive(Template)]
#[template(path = "harness/ports.h.in", escape = "none")]
struct PortsHeader<'a> {
    layout: &'a Layout,
    connections: &'a Connections,
    is_strobed: bool,
    has_bare_eval: bool,
}

impl PortsHeader<'_> {
    /// The strobed wrapper's ports are named after the roles.
    fn member<'a>(&'a self, role: &'a str) -> &'a str {
        if self.is_strobed { role } else { self.connections.member(role) }
    }
}

#[derive(Template)]
#[template(path = "harness/strobed.v", escape = "none")]
struct StrobedWrapper<'a> {
    layout: &'a Layout,
    connections: &'a Connections,
    top: &'a str,
}

/// templates/harness/lockstep.cpp describes each.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode<'a> {
    Events,
    Clocks,
    Hold { lead_in: u64, lap: u64, jump: Option<&'a Jump> },
}

/// How a held run gets to another state before its lap.
#[derive(PartialEq)]
pub struct Jump {
    /// The clocks after the lead-in whose changes add up to that state.
    pub picks: Bits,
    /// Clocks without a step, and then with one.
    pub paused: u64,
    pub settling: u64,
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
        connections: &Connections,
        effort: Effort,
    ) -> Result<Self> {
        let layout = Layout::new(design);
        let is_strobed = model.is_circular;
        if is_strobed {
            let wrapper = StrobedWrapper { layout: &layout, connections, top: &rtl.top };
            workspace.write("strobed-core.v", render(&wrapper)?)?;
            let sources = rtl.inside("strobed-core.v", STROBED_TOP).sources;
            model = Model::translate(workspace, &sources, STROBED_TOP)?;
        }
        let is_self_contained = model.is_self_contained()?;
        let has_bare_eval = is_self_contained && model.has_bare_eval()?;
        let header = PortsHeader { layout: &layout, connections, is_strobed, has_bare_eval };
        workspace.write("ports.h", render(&header)?)?;
        let program = model.build(HARNESS, effort)?;
        Self { layout, has_events_only: false, is_self_contained, workspace, program }
            .with_its_files()
    }

    pub fn ghdl(
        design: &Design,
        workspace: &'a Workspace,
        rtl: &Rtl,
        connections: &Connections,
    ) -> Result<Self> {
        let layout = Layout::new(design);
        let harness = VhdlHarness::new(design, &layout, workspace, rtl, connections)?;
        workspace.write("harness.vhd", render(&harness)?)?;
        let files: Vec<_> =
            rtl.sources.iter().map(|source| source.copy.as_str()).chain(["harness.vhd"]).collect();
        ghdl::make(workspace, &files, ghdl_harness::TOP)?;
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
            _ if self.has_events_only => {
                start(&ghdl::run_arguments(ghdl_harness::TOP), Pipes::InputAndError)
            }
            Mode::Events => start(&["events"], Pipes::InputAndOutput),
            Mode::Clocks => start(&["clocks"], Pipes::InputAndOutput),
            Mode::Hold { lead_in, lap, jump } => {
                let mut arguments = vec!["hold".to_owned(), lead_in.to_string(), lap.to_string()];
                if let Some(Jump { picks, paused, settling }) = jump {
                    arguments.extend([
                        picks.bit_string(),
                        paused.to_string(),
                        settling.to_string(),
                    ]);
                }
                start(&Vec::from_iter(arguments.iter().map(String::as_str)), Pipes::InputAndOutput)
            }
        }
    }
}
