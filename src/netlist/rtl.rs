//! RTL files in a workspace, with their top module.

use std::path::PathBuf;

use crate::design::check_identifier;
use crate::error::{Error, Result};
use crate::host::{Source, Workspace};
use crate::netlist::ghdl;

#[derive(Clone)]
pub struct Rtl {
    pub sources: Vec<Source>,
    pub top: String,
}

impl Rtl {
    pub fn read(workspace: &Workspace, files: &[PathBuf], top: &str) -> Result<Self> {
        check_identifier(top)?;
        let extension = |file: &PathBuf| {
            let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
            if extension == "vhd" || extension == "vhdl" { "vhd" } else { "v" }
        };
        let files: Vec<_> = files.iter().map(|file| (file.as_path(), extension(file))).collect();
        let rtl = Self { sources: workspace.sources().add(&files)?, top: top.to_owned() };
        if rtl.is_vhdl() && !rtl.sources.iter().all(Source::is_vhdl) {
            return Err(Error::input(
                "the files mix VHDL and Verilog",
                "give files of one language",
            ));
        }
        Ok(rtl)
    }

    /// Text of our own making.
    pub fn from_text(
        workspace: &Workspace,
        text: &str,
        extension: &str,
        top: &str,
    ) -> Result<Self> {
        let name = format!("generated.{extension}");
        workspace.write(&name, text)?;
        Ok(Self { sources: vec![Source::derived(&name)], top: top.to_owned() })
    }

    pub fn is_vhdl(&self) -> bool {
        self.sources.iter().any(Source::is_vhdl)
    }

    /// VHDL goes through GHDL's synthesis.
    pub fn into_verilog(self, workspace: &Workspace) -> Result<Self> {
        if !self.is_vhdl() {
            return Ok(self);
        }
        let (source, top) = ghdl::to_verilog(workspace, &self.sources, &self.top)?;
        Ok(Self { sources: vec![source], top })
    }
}
