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
    let script = [
        &read_sources(sources),
        &format!("hierarchy -check -top {top}"),
        "setattr -mod -unset keep_hierarchy",
        "setattr -unset keep_hierarchy",
        "proc",
        "flatten",
        "memory_collect",
        "memory_map",
        "techmap",
        "dffunmap",
        "write_json gates.json",
    ];
    workspace.write("elaborate.ys", script.join("\n"))?;
    workspace.run_on_sources(Tool::YOSYS, ["-q", "-s", "elaborate.ys"])?;
    Netlist::from_json(&workspace.read("gates.json")?)
}
