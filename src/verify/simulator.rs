//! The RTL as a program that reads input records and writes output records.

use std::path::PathBuf;

use askama::Template;

use crate::error::{Error, Result};
use crate::expect::{Field, Layout};
use crate::hdl::render;
use crate::spec::Design;
use crate::tools::verilator::{Model, ModelPort};
use crate::tools::{Job, Pipes, Source, Tool, Workspace, ghdl};

const HARNESS: &str = include_str!("../../templates/harness/lockstep.cpp");
const VHDL_HARNESS_TOP: &str = "\\mlca lockstep\\";

#[derive(Template)]
#[template(path = "harness/ports.h.in", escape = "none")]
struct PortsHeader<'a> {
    layout: &'a Layout,
}

#[derive(Template)]
#[template(path = "harness/lockstep.vhd", escape = "none")]
struct VhdlHarness<'a> {
    layout: &'a Layout,
    top: &'a str,
    powers_up: bool,
}

impl VhdlHarness<'_> {
    fn connections(&self) -> impl Iterator<Item = (&Field, &'static str)> {
        let inputs = self.layout.inputs.fields.iter().map(|field| (field, "inputs"));
        inputs.chain(self.layout.outputs.fields.iter().map(|field| (field, "outputs")))
    }
}

pub struct Simulator<'a> {
    pub layout: Layout,
    /// GHDL's records come on standard error, because the RTL's reports take standard output.
    pipes: Pipes,
    workspace: &'a Workspace,
    program: PathBuf,
    arguments: Vec<String>,
}

impl<'a> Simulator<'a> {
    pub fn verilator(
        design: &Design,
        workspace: &'a Workspace,
        sources: &[Source],
        top: &str,
        is_long: bool,
    ) -> Result<Self> {
        let model = Model::translate(workspace, sources, top)?;
        check_ports(design, &model.ports)?;
        let layout = Layout::new(design);
        workspace.write("ports.h", render(&PortsHeader { layout: &layout })?)?;
        let program = model.build(HARNESS, is_long)?;
        Ok(Self { layout, pipes: Pipes::InputAndOutput, workspace, program, arguments: Vec::new() })
    }

    /// This one cannot hold its inputs, so it serves for lockstep only.
    pub fn ghdl(
        design: &Design,
        workspace: &'a Workspace,
        sources: &[Source],
        top: &str,
    ) -> Result<Self> {
        let layout = Layout::new(design);
        let harness =
            VhdlHarness { layout: &layout, top, powers_up: design.reset.port().is_none() };
        workspace.write("harness.vhd", render(&harness)?)?;
        let files: Vec<_> =
            sources.iter().map(|source| source.copy.as_str()).chain(["harness.vhd"]).collect();
        ghdl::make(workspace, &files, VHDL_HARNESS_TOP)?;
        let arguments =
            [&["-r"][..], &ghdl::OPTIONS, &[VHDL_HARNESS_TOP, "--ieee-asserts=disable"]].concat();
        let arguments = arguments.into_iter().map(str::to_owned).collect();
        Ok(Self {
            layout,
            pipes: Pipes::InputAndError,
            workspace,
            program: Tool::GHDL.locate()?,
            arguments,
        })
    }

    /// Without `held_clocks`, each input record makes one clock, which is sampled on both sides of
    /// its edge. With it, the third record is held for that many clocks, sampled after the edge.
    pub fn start(&self, held_clocks: Option<u64>) -> Result<Job<'a>> {
        let arguments =
            self.arguments.iter().cloned().chain(held_clocks.map(|count| count.to_string()));
        self.workspace.start("the simulation", &self.program, arguments, self.pipes)
    }
}

/// Further outputs do no harm. A further input could change anything.
fn check_ports(design: &Design, found: &[ModelPort]) -> Result<()> {
    let wanted = design.ports();
    let describe =
        |is_output, width| format!("a {width}-bit {}", if is_output { "output" } else { "input" });
    let mut faults = Vec::new();
    for port in &wanted {
        let (name, expected) = (port.name, describe(port.is_output, port.width()));
        match found
            .iter()
            .find(|other| other.name == name)
            .map(|other| describe(other.is_output, other.width))
        {
            None => faults.push(format!("`{name}` is missing")),
            Some(actual) if actual != expected => {
                faults.push(format!("`{name}` is {actual}, not {expected}"))
            }
            Some(_) => {}
        }
    }
    let is_stray =
        |other: &&ModelPort| !other.is_output && wanted.iter().all(|port| port.name != other.name);
    faults.extend(
        found.iter().filter(is_stray).map(|other| format!("`{}` is not in the spec", other.name)),
    );
    if faults.is_empty() {
        return Ok(());
    }
    Err(Error::failed(
        format!("the ports differ from the spec's: {}", faults.join("; ")),
        "correct the spec, or wrap the core in a module that has the spec's ports",
    ))
}
