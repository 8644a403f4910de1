//! From a design to files. The equations are built once, in `equations`; the templates and one
//! speller for each language only write them down.

mod assertions;
mod c_header;
mod cells;
mod description;
mod dpi;
mod equations;
mod facts;
mod header;
mod layout;
mod spec_file;
mod testbench;
#[cfg(test)]
mod tests;
mod verilog;
mod vhdl;
mod wiring;

use askama::Template;
pub use layout::statement as verilog_statement;
use mlca_base::error::{Error, Result};
use mlca_base::stamp::{GeneratedFile, STAMP};
pub use spec_file::{resolved_spec, restated_spec, spec_file_name};
pub use verilog::literal as verilog_literal;

use crate::design::{Design, Language};

#[derive(Template)]
#[template(path = "companion/fusesoc.core", escape = "none")]
struct FuseSoc<'a> {
    design: &'a Design,
    file_type: &'static str,
    /// Whether Verilator can read the language.
    has_lint: bool,
}

/// Every file of a design: the RTL first, then the resolved spec, then the companions.
pub fn generate(design: &Design) -> Result<Vec<GeneratedFile>> {
    let mut files = vec![rtl(design)?, resolved_spec(design)?];
    let mut add = |suffix: &str, text: String| {
        files.push(GeneratedFile::stamped(format!("{}{suffix}", design.name), &text))
    };

    if design.companions.testbench {
        add(&format!("_tb.{}", design.language.extension()), testbench::testbench(design)?);
    }
    if design.companions.c_header || design.companions.dpi {
        add(".h", render(&c_header::Header { design, core: &equations::describe(design) })?);
    }
    if design.companions.dpi {
        add("_dpi.c", render(&dpi::Bridge { design })?);
        add("_checker.sv", render(&dpi::Checker { design })?);
    }
    if design.companions.fusesoc {
        let (file_type, has_lint) = match design.language {
            Language::Verilog => ("verilogSource", true),
            Language::Systemverilog => ("systemVerilogSource", true),
            Language::Vhdl => ("vhdlSource", false),
        };
        add(".core", render(&FuseSoc { design, file_type, has_lint })?);
    }
    Ok(files)
}

/// A Verilog module for a file that has a stamp and a making of its own.
pub fn embedded(design: &Design) -> Result<String> {
    render(&verilog::VerilogFile { design, core: &equations::describe(design), is_embedded: true })
}

pub fn rtl(design: &Design) -> Result<GeneratedFile> {
    let text = spell(design, &equations::describe(design))?;
    Ok(GeneratedFile::stamped(design.rtl_file_name(), &text))
}

/// The design's RTL with each cell's step replaced by the XOR of the cells in its row. This is for
/// measuring only: its header still tells of the automaton.
pub fn rtl_with_cells(design: &Design, rows: &[Vec<usize>]) -> Result<String> {
    spell(design, &equations::describe_with_cells(design, rows))
}

fn spell(design: &Design, core: &description::Module) -> Result<String> {
    match design.language {
        Language::Verilog | Language::Systemverilog => {
            render(&verilog::VerilogFile { design, core, is_embedded: false })
        }
        Language::Vhdl => render(&vhdl::Entity { design, core }),
    }
}

pub fn render(template: &impl Template) -> Result<String> {
    template.render().map(|text| text.trim_end().to_owned() + "\n").map_err(Error::internal)
}
