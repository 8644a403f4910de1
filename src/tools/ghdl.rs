//! Simulating and synthesizing VHDL with GHDL.

use super::{Pipes, Source, Tool, Workspace};
use crate::error::{Error, ErrorKind, Result};

pub const OPTIONS: [&str; 2] = ["--std=08", "-frelaxed"];

/// Analyzes the files in an order that works, and elaborates `top`.
pub fn make(workspace: &Workspace, files: &[&str], top: &str) -> Result<()> {
    workspace.run_on_sources(Tool::GHDL, [&["-i"][..], &OPTIONS, files].concat())?;
    workspace.run_on_sources(Tool::GHDL, [&["-m"][..], &OPTIONS, &[top]].concat()).map(drop)
}

/// Synthesizes VHDL to a Verilog file in the workspace, and returns it with its top module.
pub fn to_verilog(
    workspace: &Workspace,
    sources: &[Source],
    top: &str,
) -> Result<(Source, String)> {
    let files: Vec<_> = sources.iter().map(|source| source.copy.as_str()).collect();
    let arguments = [&["--synth", "--out=verilog"][..], &OPTIONS, &files, &["-e", top]].concat();
    let mut job = workspace.start(
        Tool::GHDL.name,
        &Tool::GHDL.locate()?,
        arguments,
        Pipes::InputAndOutput,
    )?;
    let output = job.running.child.stdout.take().map(std::io::read_to_string);
    job.finish(ErrorKind::NotEstablished)?;
    let verilog = output.and_then(Result::ok).unwrap_or_default();
    // GHDL may change the case of the name.
    let mut modules =
        verilog.lines().filter_map(|line| line.strip_prefix("module ")).map(str::trim);
    let module = modules.find(|name| name.eq_ignore_ascii_case(top)).map(str::to_owned);
    let module = module
        .ok_or_else(|| Error::unestablished("GHDL wrote no Verilog", "use GHDL 2.0 or later"))?;
    workspace.write("from_vhdl.v", repair_constants(&verilog))?;
    Ok((Source::derived("from_vhdl.v"), module))
}

/// GHDL 2.0 writes constants of over 32 bits as `"0101"`, which Verilog would read as text.
fn repair_constants(verilog: &str) -> String {
    let repair = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned(),
        _ if part.len() > 32 && part.chars().all(|c| "01XZ".contains(c)) => {
            format!("{}'b{part}", part.len())
        }
        _ => format!("\"{part}\""),
    };
    verilog.split('"').enumerate().map(repair).collect()
}
