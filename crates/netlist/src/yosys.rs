//! Reading RTL with Yosys.

use std::path::Path;

use indexmap::IndexMap;
use mlca_base::error::{Error, ErrorKind, Result};
use mlca_base::text::joined;
use mlca_tools::{SHARED_MACRO, Tool, Workspace};

use super::json::Netlist;
use super::{Dialect, Rtl, slang};

const UNDEFINED_VALUES: &str = include_str!("../templates/harness/undefined_values.v");

/// Deferring spares the modules that are not used, which in a cell library can take minutes. As
/// registers, a memory reads `x` past its end, where Yosys's own mapping would wrap the address.
const EXACT: &str = "-defer -mem2reg";

/// To follow `proc`, while each flip-flop still drives the variable that it was declared as.
pub const MARK_REGISTERS: &str = "setattr -set mlca_register 1 t:$*dff* %co1:+[Q] w:* %i";

/// Reads the RTL with these options of `read_verilog`, runs `commands`, and returns the warnings.
/// slang reads what Yosys cannot, and goes first where there are packages.
pub fn run(workspace: &Workspace, rtl: &Rtl, options: &str, commands: &str) -> Result<String> {
    let directly = |rtl: &Rtl| {
        let files = joined(rtl.sources.iter().map(|source| &source.copy), " ");
        workspace.write(
            "script.ys",
            format!("read_verilog -sv {options} {SHARED_MACRO} {files}\n{commands}"),
        )?;
        workspace.run_on_sources(Tool::YOSYS, ["-q", "-E", "read.d", "-s", "script.ys"])
    };
    let through_slang = || slang::translate(workspace, rtl);
    let lacks_slang = |cause: String| Error::unestablished(cause, slang::HOW_TO_GET_IT);
    let is_unread = |error: &Error| error.kind() == ErrorKind::BadInput;
    match rtl.dialect {
        Dialect::Generated => directly(rtl),
        Dialect::Verilog | Dialect::SystemVerilog => directly(rtl).or_else(|error| {
            match (is_unread(&error).then(through_slang), rtl.dialect) {
                (Some(Some(Ok(translated))), _) => directly(&translated),
                (Some(Some(Err(second))), Dialect::SystemVerilog) => Err(second),
                (Some(None), Dialect::SystemVerilog) => {
                    let help = format!("{}\n{}", error.help().unwrap_or(""), slang::HOW_TO_GET_IT);
                    Err(error.with_help(help))
                }
                _ => Err(error),
            }
        }),
        Dialect::WithPackages => match through_slang() {
            Some(Ok(translated)) => directly(&translated),
            Some(Err(error)) => directly(rtl).map_err(|_| error),
            None => directly(rtl).map_err(|error| match is_unread(&error) {
                true => lacks_slang(format!(
                    "this SystemVerilog has packages, and without slang {error}"
                )),
                false => error,
            }),
        },
        Dialect::Slang => directly(
            &through_slang().ok_or_else(|| lacks_slang("no Yosys here has slang".to_owned()))??,
        ),
    }
}

/// Of the modules that no other instantiates, the one that Yosys takes for the top.
pub fn deepest_module(workspace: &Workspace, rtl: &Rtl) -> Result<String> {
    let rtl = Rtl { dialect: Dialect::Generated, ..rtl.clone() };
    run(workspace, &rtl, "", "hierarchy -auto-top\nproc\nwrite_json gates.json")?;
    let name = Netlist::from_json(&workspace.read("gates.json")?)?.name;
    mlca_generator::design::check_identifier(&name).map(|()| name)
}

/// Flattens the top to single gates, latches and flip-flops. Nothing is optimized, because Yosys's
/// optimizations may give undefined values and conflicting drivers a convenient meaning.
pub fn elaborate(workspace: &Workspace, rtl: &Rtl) -> Result<Netlist> {
    let (json, log) = to_gates(workspace, rtl, "-check", "flatten -wb")?;
    let netlist = Netlist::from_json(&json)?;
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

/// As [`elaborate`], but each module on its own, and with unknown modules left as they are.
pub fn elaborate_modules(
    workspace: &Workspace,
    rtl: &Rtl,
    opaque: &str,
) -> Result<IndexMap<String, Netlist>> {
    Netlist::modules(&to_gates(workspace, rtl, "", &format!("blackbox {opaque}"))?.0)
}

/// Returns the JSON, and Yosys's warnings.
fn to_gates(
    workspace: &Workspace,
    rtl: &Rtl,
    checking: &str,
    shaping: &str,
) -> Result<(Vec<u8>, String)> {
    workspace.write("undefined-values.v", UNDEFINED_VALUES)?;
    let script = [
        &format!("hierarchy {checking} -top {}", rtl.top),
        "setattr -mod -unset keep_hierarchy",
        "setattr -unset keep_hierarchy",
        "proc",
        MARK_REGISTERS,
        shaping,
        "memory_collect",
        "memory_map",
        "techmap -max_iter 1 -map undefined-values.v",
        "techmap",
        "dffunmap",
        "write_json gates.json",
    ];
    let log = run(workspace, rtl, EXACT, &script.join("\n"))?;
    // A memory image whose absolute path the RTL computes is read where it lies.
    let read = workspace.read_text("read.d")?.replace("\\ ", "\0");
    let is_image = |name: &&str| name.starts_with('/') && !name.ends_with(".v");
    for name in read.split_whitespace().filter(is_image) {
        workspace.sources().note(Path::new(&name.replace('\0', " ")))?;
    }
    Ok((workspace.read("gates.json")?, log))
}
