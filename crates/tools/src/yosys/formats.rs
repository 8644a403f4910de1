//! From other formats to Verilog.

use mlca_base::error::Result;

use crate::{SourceFile, Tool, Workspace};

fn translate(workspace: &Workspace, script: &str) -> Result<()> {
    workspace.write("translate.ys", script)?;
    workspace.run_on_sources(Tool::YOSYS, ["-q", "-s", "translate.ys"]).map(drop)
}

pub fn aiger_to_blif(workspace: &Workspace, aiger: &str, top: &str, blif: &str) -> Result<()> {
    let script = format!("read_aiger -module_name {top} {aiger}\nsimplemap\nwrite_blif {blif}");
    translate(workspace, &script)
}

pub fn blif_to_verilog(workspace: &Workspace, blif: &str, top: &str, verilog: &str) -> Result<()> {
    // Sums of products, since a table of many inputs would not fit.
    let script = format!(
        "read_blif -wideports -sop {blif}
        hierarchy -check -top {top}
        flatten
        techmap
        opt_clean
        write_verilog -noattr {verilog}"
    );
    translate(workspace, &script)
}

/// Rewrites Verilog that instantiates Yosys's own cells, such as `$_DFF_PP0_`, without them.
pub fn expand_own_cells(workspace: &Workspace, verilog: &str) -> Result<()> {
    let script = format!(
        "read_verilog -icells {verilog}
        proc
        techmap
        opt_clean
        write_verilog -noattr {verilog}"
    );
    translate(workspace, &script)
}

/// Models of the cells in this Liberty text.
pub fn cell_models(workspace: &Workspace, liberty: &str, file: &str) -> Result<SourceFile> {
    workspace.write("used.lib", liberty)?;
    // The optimization folds the set or clear pins that a cell does not have.
    let script = format!(
        "read_liberty -ignore_miss_func used.lib
        opt -keepdc -nodffe -nosdff
        write_verilog -noattr {file}"
    );
    translate(workspace, &script).map(|()| SourceFile::derived(file))
}
