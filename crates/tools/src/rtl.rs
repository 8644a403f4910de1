//! A design's files in a workspace, as the tools are given them.

use mlca_base::error::Result;
use mlca_generator::design::{Family, Language};

use crate::{SourceFile, Workspace, ghdl};

#[derive(Clone)]
pub struct Rtl {
    /// In the order in which the tools read them.
    pub sources: Vec<SourceFile>,
    pub top: String,
    pub language: Language,
    pub dialect: Dialect,
    /// Whether one register may hold unrelated fields, as of a record or a struct.
    pub has_records: bool,
    /// If it instantiates cells of the Liberty library: the models of those, for [`Self::with_cells`].
    pub cells: Option<SourceFile>,
}

/// How likely Yosys's own parser is to manage.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    /// Written by us or by a tool.
    Generated,
    Verilog,
    SystemVerilog,
    WithPackages,
    /// The user asked for slang.
    Slang,
}

impl Rtl {
    /// Text of our own making.
    pub fn from_text(
        workspace: &Workspace,
        text: &str,
        language: Language,
        top: &str,
    ) -> Result<Self> {
        let name = format!("generated.{}", language.extension());
        workspace.write(&name, text)?;
        Ok(Self { language, ..Self::generated(&name, top) })
    }

    /// A Verilog file that we or a tool wrote in the workspace.
    pub fn generated(file: &str, top: &str) -> Self {
        Self {
            sources: vec![SourceFile::derived(file)],
            top: top.to_owned(),
            language: Language::Verilog,
            dialect: Dialect::Generated,
            has_records: false,
            cells: None,
        }
    }

    /// With one more file, which holds a new top module.
    pub fn inside(&self, file: &str, top: &str) -> Self {
        let sources = [&self.sources[..], &[SourceFile::derived(file)]].concat();
        Self { sources, top: top.to_owned(), ..self.clone() }
    }

    /// With the behaviour of its standard cells, which synthesis must leave as they are.
    pub fn with_cells(mut self) -> Self {
        self.sources.extend(self.cells.take());
        self
    }

    pub fn into_verilog(self, workspace: &Workspace) -> Result<Self> {
        let (source, top) = match self.language.family() {
            Family::Verilog => return Ok(self),
            Family::Vhdl => ghdl::to_verilog(workspace, &self.sources, &self.top)?,
        };
        Ok(Self { has_records: self.has_records, ..Self::generated(&source.copy, &top) })
    }
}
