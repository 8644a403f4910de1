//! The flags of the one reader of RTL, which `period`, `verify`, `grade`, `bist` and `fit` share.

use std::path::{Path, PathBuf};

use clap::Args;
use mlca_base::error::Result;
use mlca_netlist::{Macro, PortOptions, RtlInput};
use mlca_tools::rtl_text::Parameter;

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
    pub fn input(&self, first: &[PathBuf], liberty: Option<&Path>) -> Result<RtlInput> {
        let mut input = RtlInput {
            files: [first, &self.rtl].concat(),
            libraries: Vec::new(),
            top: self.top.clone(),
            folders: self.folders.clone(),
            macros: self.macros.iter().map(|text| Macro::parse(text)).collect::<Result<_>>()?,
            parameters: self
                .parameters
                .iter()
                .map(|text| Parameter::parse(text))
                .collect::<Result<_>>()?,
            liberty: liberty.map(Path::to_owned),
            needs_slang: self.slang,
        };
        self.lists.iter().try_for_each(|list| input.add_list(list))?;
        Ok(input)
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
    pub fn options(&self) -> Result<PortOptions> {
        Ok(PortOptions {
            roles: self.roles.iter().map(|text| text.parse()).collect::<Result<_>>()?,
            ties: self.ties.iter().map(|text| text.parse()).collect::<Result<_>>()?,
        })
    }
}
