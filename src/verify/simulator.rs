//! The RTL as a program that reads input records and writes output records.

use std::path::PathBuf;

use askama::Template;

use super::layout::Layout;
use crate::error::{Error, Result};
use crate::hdl::render;
use crate::spec::{Design, port};
use crate::tools::verilator::{Model, ModelPort};
use crate::tools::{Job, Source, Workspace};

const HARNESS: &str = include_str!("../../templates/harness/lockstep.cpp");

#[derive(Template)]
#[template(path = "harness/ports.h", escape = "none")]
struct PortsHeader<'a> {
    layout: &'a Layout,
}

pub struct Simulator<'a> {
    pub layout: Layout,
    workspace: &'a Workspace,
    program: PathBuf,
}

impl<'a> Simulator<'a> {
    pub fn build(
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
        Ok(Self { program: model.build(HARNESS, is_long)?, layout, workspace })
    }

    /// Without `held_clocks`, each input record makes one clock, which is sampled on both sides of
    /// its edge. With it, the second record is held for that many clocks, sampled after the edge.
    pub fn start(&self, held_clocks: Option<u64>) -> Result<Job<'a>> {
        self.workspace.start(
            "the simulation",
            &self.program,
            held_clocks.map(|n| n.to_string()),
            true,
        )
    }
}

/// Further outputs do no harm. A further input could change anything.
pub fn check_ports(design: &Design, found: &[ModelPort]) -> Result<()> {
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
        format!(
            "correct the spec, or wrap the core in a module with the spec's ports, from `{}` on",
            port::CLOCK
        ),
    ))
}
