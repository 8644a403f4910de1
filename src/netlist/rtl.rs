//! RTL files in a workspace, with their top module.

use std::path::PathBuf;

use crate::design::{Language, check_identifier};
use crate::error::{Error, Result};
use crate::host::{SourceFile, Workspace};
use crate::netlist::ghdl;

#[derive(Clone)]
pub struct Rtl {
    pub sources: Vec<SourceFile>,
    pub top: String,
    pub language: Language,
}

impl Rtl {
    /// A file with an unknown extension is taken for Verilog.
    pub fn read(workspace: &Workspace, files: &[PathBuf], top: &str) -> Result<Self> {
        check_identifier(top)?;
        let language = |file: &PathBuf| match Language::of_file(file).unwrap_or_default() {
            // The tools read both as SystemVerilog, so they mix.
            Language::Verilog | Language::Systemverilog => Language::Verilog,
            Language::Vhdl => Language::Vhdl,
        };
        let named: Vec<_> =
            files.iter().map(|file| (file.as_path(), language(file).extension())).collect();
        let (sources, first) = (workspace.sources().add(&named)?, files.first().map(language));
        if files.iter().any(|file| Some(language(file)) != first) {
            return Err(Error::input(
                "the files mix VHDL and Verilog",
                "give files of one language",
            ));
        }
        Ok(Self { sources, top: top.to_owned(), language: first.unwrap_or_default() })
    }

    /// Text of our own making.
    pub fn from_text(
        workspace: &Workspace,
        text: &str,
        language: Language,
        top: &str,
    ) -> Result<Self> {
        let name = format!("generated.{}", language.extension());
        workspace.write(&name, text)?;
        Ok(Self { sources: vec![SourceFile::derived(&name)], top: top.to_owned(), language })
    }

    pub fn into_verilog(self, workspace: &Workspace) -> Result<Self> {
        let (source, top) = match self.language {
            Language::Verilog | Language::Systemverilog => return Ok(self),
            Language::Vhdl => ghdl::to_verilog(workspace, &self.sources, &self.top)?,
        };
        Ok(Self { sources: vec![source], top, language: Language::Verilog })
    }
}
