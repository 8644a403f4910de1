//! Reading RTL with Yosys.

use std::path::Path;

use super::json::Netlist;
use crate::error::{Error, Result};
use crate::host::FOUND_MODULES;
use crate::host::{SourceFile, Tool, Workspace};
use crate::notation::joined;

const UNDEFINED_VALUES: &str = include_str!("../../templates/harness/undefined_values.v");

/// Deferring spares the modules that are not used, which in a cell library can take minutes. As
/// registers, a memory reads `x` past its end, where Yosys's own mapping would wrap the address.
const EXACT: &str = "-defer -mem2reg";

/// The script line that reads the sources.
pub fn read_sources(sources: &[SourceFile]) -> String {
    read_with("", sources)
}

fn read_with(options: &str, sources: &[SourceFile]) -> String {
    let files = joined(sources.iter().map(|source| &source.copy), " ");
    format!("read_verilog -sv {options} {} {files} {FOUND_MODULES}", crate::host::SHARED_MACRO)
}

/// Flattens `top` to single gates, latches and flip-flops. Nothing is optimized, because Yosys's
/// optimizations may give undefined values and conflicting drivers a convenient meaning.
pub fn elaborate(workspace: &Workspace, sources: &[SourceFile], top: &str) -> Result<Netlist> {
    let read = read_with(EXACT, sources);
    elaborate_after(workspace, &read, top)
}

/// As [`elaborate`], from one text that needs no other file of source.
pub fn elaborate_text(workspace: &Workspace, text: &str, top: &str) -> Result<Netlist> {
    workspace.write("whole-text.v", text)?;
    elaborate_after(workspace, &format!("read_verilog -sv {EXACT} whole-text.v"), top)
}

fn elaborate_after(workspace: &Workspace, read: &str, top: &str) -> Result<Netlist> {
    workspace.write("undefined-values.v", UNDEFINED_VALUES)?;
    let mapping = "memory_map\ntechmap -max_iter 1 -map undefined-values.v";
    let (netlist, log) =
        to_gates(workspace, read, &format!("hierarchy -check -top {top}"), mapping)?;
    // Yosys takes a name with a dot for a new wire, where a simulator follows it.
    let implicit = log.lines().filter(|line| line.ends_with("' is implicitly declared."));
    match implicit
        .filter_map(|line| line.rsplit(['`', '\'']).nth(1))
        .find(|name| name.contains('.'))
    {
        None => Ok(netlist),
        Some(name) => Err(Error::unestablished(
            format!(
                "Yosys cannot follow the hierarchical name `{}`",
                name.trim_start_matches('\\')
            ),
            "bring the signal out through a port",
        )),
    }
}

/// As [`elaborate`], for a circuit to be tested. Memories and unknown modules stay, for the caller
/// to name. An `x` is the designer's "any value", and becomes 0.
pub fn elaborate_circuit(
    workspace: &Workspace,
    sources: &[SourceFile],
    top: Option<&str>,
) -> Result<Netlist> {
    let hierarchy =
        top.map_or("hierarchy -auto-top".to_owned(), |top| format!("hierarchy -top {top}"));
    let mapping = "tribuf\nmemory_map t:$mem* r:WR_PORTS=0 %i\ntechmap\nsetundef -zero";
    Ok(to_gates(workspace, &read_sources(sources), &hierarchy, mapping)?.0)
}

/// Also returns Yosys's warnings.
fn to_gates(
    workspace: &Workspace,
    read: &str,
    hierarchy: &str,
    mapping: &str,
) -> Result<(Netlist, String)> {
    let script = [
        read,
        hierarchy,
        "setattr -mod -unset keep_hierarchy",
        "setattr -unset keep_hierarchy",
        "proc",
        "flatten -wb",
        "memory_collect",
        mapping,
        "techmap",
        "dffunmap",
        "write_json gates.json",
    ];
    workspace.write("elaborate.ys", script.join("\n"))?;
    let log =
        workspace.run_on_sources(Tool::YOSYS, ["-q", "-E", "read.d", "-s", "elaborate.ys"])?;
    // A memory image whose absolute path the RTL computes is read where it lies.
    let read = workspace.read_text("read.d")?.replace("\\ ", "\0");
    let is_image = |name: &&str| name.starts_with('/') && !name.ends_with(".v");
    for name in read.split_whitespace().filter(is_image) {
        workspace.sources().note(Path::new(&name.replace('\0', " ")))?;
    }
    Ok((Netlist::from_json(&workspace.read("gates.json")?)?, log))
}
