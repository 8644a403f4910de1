//! The flags of the one reader of RTL, which `period`, `verify`, `grade`, `bist` and `fit` share.

use std::path::{Path, PathBuf};

use clap::Args;
use mlca_base::error::Result;
use mlca_netlist::{PortRole, Tie};
use mlca_tools::rtl_text::Parameter;

use super::Given;
use crate::Rtl;

#[derive(Args)]
#[command(next_help_heading = "Reading RTL")]
pub struct Reading {
    /// Verilog, SystemVerilog, VHDL, BLIF, AIGER or .bench, also gzipped; repeat it for several
    #[arg(long, value_name = "FILE")]
    rtl: Vec<PathBuf>,
    /// A simulator-style list of files and options
    #[arg(short = 'f', long = "file-list", value_name = "LIST")]
    lists: Vec<PathBuf>,
    /// The top module [default: the one that no other instantiates]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// Also look here for includes, and for modules and packages in files of their names
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    macros: Vec<String>,
    /// Set a parameter or generic of the top
    #[arg(long = "param", value_name = "NAME=VALUE")]
    parameters: Vec<String>,
    /// Read Verilog through slang, which is faster where functions compute constants
    #[arg(long)]
    slang: bool,
}

impl Reading {
    /// `first` are the files given without a flag.
    pub fn rtl(&self, first: &[PathBuf], liberty: Option<&Path>) -> Result<Rtl> {
        let mut rtl = Rtl::new(first.iter().chain(&self.rtl))
            .given(self.top.as_ref(), Rtl::top)
            .given(liberty, Rtl::liberty)
            .slang(self.slang);
        rtl = self.lists.iter().fold(rtl, Rtl::file_list);
        rtl = self.folders.iter().fold(rtl, Rtl::include);
        rtl = self.macros.iter().fold(rtl, Rtl::define);
        for text in &self.parameters {
            let parameter = Parameter::parse(text)?;
            rtl = rtl.param(parameter.name, parameter.value);
        }
        Ok(rtl)
    }

    pub fn names_one_design(&self) -> bool {
        !self.rtl.is_empty() || !self.lists.is_empty() || self.top.is_some()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading RTL")]
pub struct Ports {
    /// The port that plays one of our roles, as in clk=i_clock; `en=` says that there is none
    #[arg(long = "port", value_name = "ROLE=NAME")]
    roles: Vec<String>,
    /// Hold an input at a value, as in scan_en=0
    #[arg(long = "tie", value_name = "NAME=VALUE")]
    ties: Vec<String>,
}

impl Ports {
    pub fn apply(&self, rtl: Rtl) -> Result<Rtl> {
        let mut rtl = with_roles(rtl, &self.roles)?;
        for text in &self.ties {
            let Tie { name, value } = text.parse()?;
            rtl = rtl.tie(name, value);
        }
        Ok(rtl)
    }
}

/// Each role is `ROLE=NAME`.
pub fn with_roles(mut rtl: Rtl, roles: &[String]) -> Result<Rtl> {
    for text in roles {
        let PortRole { role, name } = text.parse()?;
        rtl = rtl.port(role, name.as_deref());
    }
    Ok(rtl)
}
