//! Reading RTL with Yosys.

use super::netlist::Netlist;
use super::{Source, Tool, Workspace};
use crate::error::Result;
use crate::text::joined;

/// The script line that reads the sources.
pub fn read_sources(sources: &[Source]) -> String {
    let includes = joined(sources.iter().map(|source| format!("-I{}", source.include)), " ");
    format!(
        "read_verilog -sv {includes} {}",
        joined(sources.iter().map(|source| &source.copy), " ")
    )
}

/// Flattens `top` to single gates and flip-flops. Nothing is optimized, because Yosys's
/// optimizations may give undefined values and conflicting drivers a convenient meaning.
pub fn elaborate(workspace: &Workspace, sources: &[Source], top: &str) -> Result<Netlist> {
    to_gates(workspace, sources, &format!("hierarchy -check -top {top}"), "memory_map")
}

/// As [`elaborate`], for a circuit to be tested. Memories and unknown modules stay, for the caller
/// to name. An `x` is the designer's "any value", and becomes 0.
pub fn elaborate_circuit(
    workspace: &Workspace,
    sources: &[Source],
    top: Option<&str>,
) -> Result<Netlist> {
    let hierarchy =
        top.map_or("hierarchy -auto-top".to_owned(), |top| format!("hierarchy -top {top}"));
    to_gates(
        workspace,
        sources,
        &hierarchy,
        "tribuf\nmemory_map t:$mem* r:WR_PORTS=0 %i\ntechmap\nsetundef -zero",
    )
}

fn to_gates(
    workspace: &Workspace,
    sources: &[Source],
    hierarchy: &str,
    mapping: &str,
) -> Result<Netlist> {
    let script = [
        &read_sources(sources),
        hierarchy,
        "setattr -mod -unset keep_hierarchy",
        "setattr -unset keep_hierarchy",
        "proc",
        "flatten",
        "memory_collect",
        mapping,
        "techmap",
        "dffunmap",
        "write_json gates.json",
    ];
    workspace.write("elaborate.ys", script.join("\n"))?;
    workspace.run_on_sources(Tool::YOSYS, ["-q", "-s", "elaborate.ys"])?;
    Netlist::from_json(&workspace.read("gates.json")?)
}
