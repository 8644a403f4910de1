//! The small cores that get mutated.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::design::{Design, parse};
use crate::random::Random;

/// The name of every core, and so of its files.
pub const NAME: &str = "dut";

pub const RESETS: [&str; 5] = ["sync", "async", "sync-low", "async-low", "none"];

/// Each further input bit doubles the search, so cores with many ports have two cells.
pub const VARIANTS: &[&str] = &[
    "--width 2",
    "--width 3",
    "--width 3 --seed 5",
    "--width 4",
    "--width 2 --load",
    "--width 3 --load",
    "--width 3 --serial-seed",
    "--width 2 --load --serial-seed",
    "--width 3 --complement 0",
    "--width 4 --complement 1,2",
    "--width 5 --inject 2",
    "--width 3 --complete",
    "--width 2 --recover --load",
    "--width 3 --recover --serial-seed",
    "--width 3 --recover --serial-seed --complement 1",
    "--width 3 --programmable",
    "--width 3 --channels 2",
    "--width 4 --boundary intermediate",
    "--width 2 --field 3",
    "--width 2 --field 3 --load",
    "--width 2 --field 5",
    "--rules 90,90,90,90 --allow-non-maximal",
    "--rules 150,150,150 --allow-non-maximal",
    "--kind misr --width 3",
    "--kind misr --width 2 --mask",
    "--kind misr --width 3 --data-width 2",
    "--kind sisr --width 3",
    "--kind sisr --width 3 --mask",
    "--kind bilbo --width 2",
    "--kind bilbo --width 2 --seed 2",
    "--kind prng --width 4",
    "--kind prng --width 4 --serial-seed",
    "--kind prng --width 3 --mix none",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Verilog,
    SystemVerilog,
    Vhdl,
}

impl Language {
    pub const ALL: [Self; 3] = [Self::Verilog, Self::SystemVerilog, Self::Vhdl];

    pub fn flag(self) -> &'static str {
        match self {
            Self::Verilog => "verilog",
            Self::SystemVerilog => "systemverilog",
            Self::Vhdl => "vhdl",
        }
    }

    pub fn file(self, stem: &str) -> String {
        match self {
            Self::Verilog => format!("{stem}.v"),
            Self::SystemVerilog => format!("{stem}.sv"),
            Self::Vhdl => format!("{stem}.vhd"),
        }
    }
}

/// What `mlca gen` wrote, and the same as a design that can be edited.
pub struct Core {
    pub flags: String,
    pub spec: String,
    pub rtl: String,
    pub design: Design,
}

impl Core {
    pub fn draw(mlca: &Path, random: &mut Random) -> Self {
        let (variant, reset) = (random.one_of(VARIANTS), random.one_of(&RESETS));
        let enable = if random.percent(40) { " --enable plain" } else { "" };
        let flags = format!("{variant} --reset {reset}{enable}");
        Self::generate(mlca, &flags, random.one_of(&Language::ALL))
    }

    pub fn generate(mlca: &Path, flags: &str, language: Language) -> Self {
        let in_language = |language: Language| format!("{flags} --lang {}", language.flag());
        let (spec, rtl) = run_gen(mlca, &in_language(language), language);
        let (_, verilog) = run_gen(mlca, &in_language(Language::Verilog), Language::Verilog);
        let design = parse(&verilog, &rtl, language);
        Self { flags: in_language(language), spec, rtl, design }
    }
}

/// Returns the spec and the RTL.
fn run_gen(mlca: &Path, flags: &str, language: Language) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(mlca)
        .args(["gen", "--name", NAME, "-o"])
        .arg(folder.path())
        .args(flags.split(' '))
        .output()
        .unwrap_or_else(|error| panic!("cannot run {}: {error}", mlca.display()));
    assert!(output.status.success(), "gen {flags}: {}", String::from_utf8_lossy(&output.stderr));
    let read = |file: String| fs::read_to_string(folder.path().join(file)).unwrap();
    (read(format!("{NAME}.toml")), read(language.file(NAME)))
}
