//! Simulating and synthesizing VHDL with GHDL.

use std::collections::{HashMap, HashSet};

use crate::rtl_text::vhdl;
use crate::{ADAPTED, SourceFile, Tool, Workspace};
use mlca_base::error::{Error, Result};
use mlca_generator::design::is_verilog_word;
use mlca_generator::emit::hdl::render;

use crate::ghdl_repair;

const OPTIONS: [&str; 3] = ["--std=08", "-frelaxed", "-fsynopsys"];

/// Each with the operator that it applies, before any inversion.
const REDUCTIONS: [(&str, &str); 6] =
    [("and", "and"), ("nand", "and"), ("or", "or"), ("nor", "or"), ("xor", "xor"), ("xnor", "xor")];
const REDUCTIONS_FILE: &str = "reductions.vhd";

#[derive(askama::Template)]
#[template(path = "harness/reductions.vhd", escape = "none")]
struct Reductions;

/// Analyzes the files in an order that works, and elaborates `top`.
pub fn make(workspace: &Workspace, files: &[&str], top: &str) -> Result<()> {
    workspace.run_on_sources(Tool::GHDL, [&["-i"][..], &OPTIONS, files].concat())?;
    workspace.run_on_sources(Tool::GHDL, [&["-m"][..], &OPTIONS, &[top]].concat()).map(drop)
}

/// The arguments that run what [`make`] has elaborated.
pub fn run_arguments(top: &str) -> Vec<&str> {
    [&["-r"][..], &OPTIONS, &[top, "--ieee-asserts=disable"]].concat()
}

/// Synthesizes VHDL to a Verilog file in the workspace, and returns it with its top module. The
/// ports are in lower case.
pub fn to_verilog(
    workspace: &Workspace,
    sources: &[SourceFile],
    top: &str,
) -> Result<(SourceFile, String)> {
    let texts = sources.iter().map(|source| workspace.read_text(&source.copy));
    let mut texts = texts.collect::<Result<Vec<_>>>()?;
    // GHDL copies names as they are, even those that Verilog reserves.
    let signals: HashSet<_> = texts.iter().flat_map(|text| vhdl::signals(text)).collect();
    let new_name = |name: &str| {
        (signals.contains(name) && is_verilog_word(name)).then(|| format!("{name}_vhdl"))
    };
    texts.iter_mut().for_each(|text| *text = vhdl::renamed(text, new_name));
    // The user's own function of such a name stays.
    let all = texts.concat().to_ascii_lowercase();
    let is_reduction = |name: &str| {
        REDUCTIONS.iter().any(|(known, _)| name.strip_suffix("_reduce") == Some(known))
            && !all.contains(&format!("function {name}"))
    };
    let ours = |name: &str| is_reduction(name).then(|| format!("work.mlca_reductions.{name}"));
    texts.iter_mut().for_each(|text| *text = vhdl::renamed(text, ours));
    workspace.write(REDUCTIONS_FILE, render(&Reductions)?)?;

    let synthesize = |texts: &[String], format: &str| {
        let names: Vec<_> =
            sources.iter().map(|source| format!("{ADAPTED}/{}", source.copy)).collect();
        std::fs::create_dir_all(workspace.path(ADAPTED)).map_err(Error::internal)?;
        names.iter().zip(texts).try_for_each(|(name, text)| workspace.write(name, text))?;
        // A library of its own keeps these copies apart from the files that were simulated.
        let library = format!("--workdir={ADAPTED}");
        let options =
            ["--synth", "--latches", "--no-formal", &library, format].into_iter().chain(OPTIONS);
        let files = names.iter().map(String::as_str).chain([REDUCTIONS_FILE]);
        workspace.output(Tool::GHDL, options.chain(files).chain(["-e", top]))
    };
    let mut verilog = synthesize(&texts, "--out=verilog")?;
    let latches = ghdl_repair::undefined_signals(&verilog);
    if !latches.is_empty() {
        texts.iter_mut().for_each(|text| *text = vhdl::with_latches_as_loops(text, &latches));
        verilog = synthesize(&texts, "--out=verilog")?;
    }
    let defaults = if ghdl_repair::lacks_defaults(&verilog) {
        ghdl_repair::defaults(&synthesize(&texts, "--out=raw-vhdl")?)
    } else {
        HashMap::new()
    };
    let verilog = ghdl_repair::repaired(&verilog, &defaults)?;
    let (verilog, module) = ghdl_repair::with_lower_case_ports(&verilog, top).ok_or_else(|| {
        Error::unestablished("GHDL wrote no Verilog", "check that GHDL works on its own")
    })?;
    workspace.write("from_vhdl.v", verilog)?;
    Ok((SourceFile::derived("from_vhdl.v"), module))
}
