//! Every script that Yosys runs. A function here leaves its results in the workspace or returns
//! them as text, and the caller gives them their meaning.

mod elaboration;
mod floating;
mod formats;
mod mapping;
mod sat;
pub mod slang;
mod synthesis;
mod targets;

pub use elaboration::{
    Elaborated, choose_top, elaborate_as_written, elaborate_flat, elaborate_modules,
};
pub use formats::{aiger_to_blif, blif_to_verilog, cell_models, expand_own_cells};
pub use mapping::{MappedModules, map_modules};
use mlca_base::error::{Error, ErrorKind, Result};
use mlca_base::text::joined;
pub use sat::{SAT_OUTPUT, satisfy_any};
pub use synthesis::{MEMORIES, Synthesis, Synthesized};
pub use targets::{Flow, Statistics, TIMED_NETLIST};

use crate::{Dialect, Rtl, SHARED_MACRO, Tool, Workspace};

/// The name of the cell library in a workspace, as Yosys and ABC can read it. The copies of its
/// includes start with it.
pub const LIBERTY_COPY: &str = "cells.lib";
/// With every cell as it was, for timing.
pub const LIBERTY_WHOLE: &str = "whole.lib";
/// Only the gates, flip-flops and latches.
pub const LIBERTY_MODELLED: &str = "modelled.lib";
/// To follow `proc`, while each flip-flop still drives the variable that it was declared as.
const MARK_REGISTERS: &str = "setattr -set mlca_register 1 t:$*dff* %co1:+[Q] w:* %i";

/// Writes the instances of modules that have parameters as RTLIL, which gives the values' types.
const DUMP_PARAMETERS: &str = "tee -q -o parameters.il dump -m r:* t:$* %d";

/// Runs a script that reads only files of ours.
fn run(workspace: &Workspace, file: &str, script: &str) -> Result<()> {
    workspace.write(file, script)?;
    workspace.run(Tool::YOSYS, ["-q", "-s", file]).map(drop)
}

fn file_names(rtl: &Rtl) -> String {
    joined(rtl.sources.iter().map(|source| &source.copy), " ")
}

/// Reads the RTL with these options of `read_verilog`, runs `commands`, and returns the warnings.
/// slang reads what Yosys cannot, and goes first where there are packages.
fn run_on_rtl(workspace: &Workspace, rtl: &Rtl, options: &str, commands: &str) -> Result<String> {
    let directly = |rtl: &Rtl| {
        let files = file_names(rtl);
        let script = format!("read_verilog -sv {options} {SHARED_MACRO} {files}\n{commands}");
        workspace.write("script.ys", script)?;
        workspace.run_on_sources(Tool::YOSYS, ["-q", "-E", "read.d", "-s", "script.ys"])
    };
    let lacks_slang = |cause: String| Error::unestablished(cause, slang::HOW_TO_GET_IT);
    match rtl.dialect {
        Dialect::Generated => directly(rtl),
        Dialect::Verilog | Dialect::SystemVerilog => {
            let error = match directly(rtl) {
                Err(error) if error.kind() == ErrorKind::BadInput => error,
                outcome => return outcome,
            };
            match slang::translate(workspace, rtl) {
                Some(Ok(translated)) => directly(&translated),
                _ if rtl.dialect == Dialect::Verilog => Err(error),
                Some(Err(from_slang)) => Err(from_slang),
                None => {
                    let help = format!("{}\n{}", error.help().unwrap_or(""), slang::HOW_TO_GET_IT);
                    Err(error.with_help(help))
                }
            }
        }
        Dialect::WithPackages => match slang::translate(workspace, rtl) {
            Some(Ok(translated)) => directly(&translated),
            Some(Err(error)) => directly(rtl).map_err(|_| error),
            None => match directly(rtl) {
                Err(error) if error.kind() == ErrorKind::BadInput => Err(lacks_slang(format!(
                    "this SystemVerilog has packages, and without slang {error}"
                ))),
                outcome => outcome,
            },
        },
        Dialect::Slang => match slang::translate(workspace, rtl) {
            Some(translated) => directly(&translated?),
            None => Err(lacks_slang("no Yosys here has slang".to_owned())),
        },
    }
}
