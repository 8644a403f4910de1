//! RTL as single gates, latches and flip-flops. Nothing is optimized, because Yosys's optimizations
//! may give undefined values and conflicting drivers a convenient meaning.

use super::synthesis::large_memories;
use std::path::Path;

use mlca_base::error::Result;

use super::{DUMP_PARAMETERS, MARK_REGISTERS, run_on_rtl};
use crate::{Dialect, Rtl, Workspace};

const UNDEFINED_VALUES: &str = include_str!("undefined_values.v");

/// Deferring spares the modules that are not used, which in a cell library can take minutes. As
/// registers, a memory reads `x` past its end, where Yosys's own mapping would wrap the address.
const EXACT: &str = "-defer -mem2reg";

pub struct Elaborated {
    pub json: Vec<u8>,
    /// The instances that have parameters, as RTLIL.
    pub parameters: String,
    warnings: String,
}

impl Elaborated {
    /// Yosys takes a name with a dot for a new wire, where a simulator follows it.
    pub fn unfollowed_name(&self) -> Option<&str> {
        let implicit =
            self.warnings.lines().filter(|line| line.ends_with("' is implicitly declared."));
        let mut names = implicit.filter_map(|line| line.rsplit(['`', '\'']).nth(1));
        Some(names.find(|name| name.contains('.'))?.trim_start_matches('\\'))
    }
}

/// The design as JSON, with the deepest of the modules that no other instantiates as its top.
pub fn choose_top(workspace: &Workspace, rtl: &Rtl) -> Result<Vec<u8>> {
    let rtl = Rtl { dialect: Dialect::Generated, ..rtl.clone() };
    run_on_rtl(workspace, &rtl, "", "hierarchy -auto-top\nproc\nwrite_json gates.json")?;
    workspace.read("gates.json")
}

pub fn elaborate_flat(workspace: &Workspace, rtl: &Rtl) -> Result<Elaborated> {
    to_gates(workspace, rtl, "-check", "proc", "flatten -wb")
}

/// Each module on its own. Unknown modules, and those that `opaque` matches, are black boxes.
/// Each assignment stays a buffer, since Yosys otherwise forgets which side drives.
pub fn elaborate_modules(workspace: &Workspace, rtl: &Rtl, opaque: &str) -> Result<Elaborated> {
    to_gates(
        workspace,
        rtl,
        "",
        "proc -noopt\ninsbuf\nopt_expr -keepdc",
        &format!("blackbox {opaque}"),
    )
}

/// The design flat, for a comparison with what synthesis made of it. Each assignment stays
/// a buffer, so that a `z` does not spread to what reads a pin. Large memories stay whole, and
/// unknown modules and `opaque` are black boxes.
pub fn elaborate_as_written(workspace: &Workspace, rtl: &Rtl, opaque: &str) -> Result<Elaborated> {
    workspace.write("undefined-values.v", UNDEFINED_VALUES)?;
    let script = [
        &format!("hierarchy -top {}", rtl.top),
        "setattr -mod -unset keep_hierarchy",
        "setattr -unset keep_hierarchy",
        "proc -noopt",
        // No solver can match a chain of adders with the tree that synthesis makes of it.
        "alumacc",
        "insbuf",
        "opt_expr -keepdc",
        &format!("blackbox {opaque}"),
        "flatten -wb",
        "memory_collect",
        &format!("memory_map t:$mem* {} %d", large_memories()),
        "techmap -max_iter 1 -map undefined-values.v",
        // Gates in its place would lose a `z`, and give overlapping cases a value.
        "chtype -map $pmux $__cases",
        "techmap",
        "chtype -map $__cases $pmux",
        "dffunmap",
        "write_json written.json",
        DUMP_PARAMETERS,
    ];
    let warnings = run_on_rtl(workspace, rtl, "", &script.join("\n"))?;
    Ok(Elaborated {
        json: workspace.read("written.json")?,
        parameters: workspace.read_text("parameters.il")?,
        warnings,
    })
}

fn to_gates(
    workspace: &Workspace,
    rtl: &Rtl,
    checking: &str,
    processes: &str,
    shaping: &str,
) -> Result<Elaborated> {
    workspace.write("undefined-values.v", UNDEFINED_VALUES)?;
    let script = [
        &format!("hierarchy {checking} -top {}", rtl.top),
        "setattr -mod -unset keep_hierarchy",
        "setattr -unset keep_hierarchy",
        processes,
        MARK_REGISTERS,
        shaping,
        "memory_collect",
        "memory_map",
        "techmap -max_iter 1 -map undefined-values.v",
        "techmap",
        "dffunmap",
        "write_json gates.json",
        DUMP_PARAMETERS,
    ];
    let log = run_on_rtl(workspace, rtl, EXACT, &script.join("\n"))?;
    // A memory image whose absolute path the RTL computes is read where it lies.
    let read = workspace.read_text("read.d")?.replace("\\ ", "\0");
    let is_image = |name: &&str| name.starts_with('/') && !name.ends_with(".v");
    for name in read.split_whitespace().filter(is_image) {
        workspace.sources().note(Path::new(&name.replace('\0', " ")))?;
    }
    Ok(Elaborated {
        json: workspace.read("gates.json")?,
        parameters: workspace.read_text("parameters.il")?,
        warnings: log,
    })
}
