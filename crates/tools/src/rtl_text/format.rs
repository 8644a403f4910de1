//! Which kind of design a file holds.

use std::path::Path;

use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};

use super::Tokens;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Verilog,
    SystemVerilog,
    Vhdl,
    Blif,
    Aiger,
    Bench,
}

/// Formats that we do not read: a mark near the start, the name, and what to do.
const FOREIGN: [(&str, &str, &str); 6] = [
    ("(edif ", "EDIF", "export it as a Verilog netlist"),
    ("\"creator\"", "a JSON netlist", "write it with Yosys's `write_verilog`"),
    ("autoidx ", "RTLIL", "write it with Yosys's `write_verilog`"),
    ("firrtl version", "FIRRTL", "compile it to Verilog"),
    ("cell_leakage_power", "a Liberty library", "give it after --liberty"),
    ("delay_model", "a Liberty library", "give it after --liberty"),
];

impl Format {
    /// By the extension, before any `.gz`, and failing that by the contents.
    pub fn of(path: &Path, contents: &[u8]) -> Result<Self> {
        if let Some(format) = Self::of_name(path) {
            return Ok(format);
        }
        let text = decode(contents);
        let start: String = text.chars().take(4096).collect::<String>().to_ascii_lowercase();
        let foreign = FOREIGN.iter().find(|(mark, ..)| start.contains(mark));
        if foreign.is_none()
            && let Some(format) = Self::of_text(&text)
        {
            return Ok(format);
        }
        let known = "give Verilog, SystemVerilog, VHDL, BLIF, AIGER or .bench";
        let name = path.display();
        Err(match foreign {
            Some((_, format, cure)) => Error::input(
                format!("{name} is {format}, not a format of RTL that mlca reads"),
                *cure,
            ),
            None if path.extension().is_some_and(|extension| extension == "f") => Error::input(
                format!("{name} is in an unknown format"),
                "a list of files goes after -f",
            ),
            None => Error::input(format!("{name} is in an unknown format"), known),
        })
    }

    pub fn of_name(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "v" | "vg" | "vh" => Some(Self::Verilog),
            "sv" | "svh" => Some(Self::SystemVerilog),
            "vhd" | "vhdl" => Some(Self::Vhdl),
            "blif" | "eblif" => Some(Self::Blif),
            "aag" | "aig" => Some(Self::Aiger),
            "bench" => Some(Self::Bench),
            _ => None,
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        let lower = text.to_ascii_lowercase();
        let starts_a_line = |words: &[&str]| {
            lower.lines().any(|line| words.iter().any(|word| line.trim_start().starts_with(word)))
        };
        let has =
            |tokens: Tokens, words: &[&str]| tokens.all().any(|at| words.contains(&&tokens[at]));
        let is_aiger = ["aag ", "aig "]
            .iter()
            .filter_map(|magic| text.strip_prefix(magic))
            .any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if is_aiger {
            Some(Self::Aiger)
        } else if has(Tokens::verilog(text), &["endmodule", "endpackage", "`define", "`include"]) {
            Some(Self::Verilog)
        } else if starts_a_line(&[".model ", ".inputs ", ".outputs "]) {
            Some(Self::Blif)
        } else if starts_a_line(&["entity ", "architecture ", "package "]) && lower.contains("end")
        {
            Some(Self::Vhdl)
        } else if starts_a_line(&["input(", "input (", "output(", "output ("]) {
            Some(Self::Bench)
        } else {
            None
        }
    }

    /// Of the copy that the tools read.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Verilog => "v",
            Self::SystemVerilog => "sv",
            Self::Vhdl => "vhd",
            Self::Blif => "blif",
            Self::Aiger => "aig",
            Self::Bench => "bench",
        }
    }
}
