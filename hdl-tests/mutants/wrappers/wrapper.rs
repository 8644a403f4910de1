//! What `mlca bist` wrote for each row of options.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use super::options::{Circuit, OPTIONS};
use crate::cores::NAME;
use crate::settings;

/// The standard cells, without the file's extension.
pub const LIBRARY: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells";

const BOX: &str = "(* blackbox *) module box (input clk, we, d, output o); endmodule\n";

pub struct Wrapper {
    pub circuit: &'static Circuit,
    pub arguments: String,
    /// The source, and all that `bist` wrote.
    files: BTreeMap<String, String>,
    pub design: Design,
    /// The stated length of a test.
    pub clocks: u64,
    pub golden: u64,
}

/// The part of a wrapper that gets edited.
#[derive(Clone)]
pub struct Design {
    pub verilog: String,
    /// The image of `--seed-memory`.
    pub seeds: Option<String>,
    pub witness: Witness,
}

/// What sets off a rare fault. No random run would find it, so the bench is told.
#[derive(Clone, Copy, Default)]
pub struct Witness {
    /// The bits of the data inputs that matter, and their values.
    pub mask: u64,
    pub data: u64,
    /// The value of the added counter `age`.
    pub age: Option<u64>,
    pub signature: u64,
}

impl Wrapper {
    pub fn of_row(row: usize) -> &'static Self {
        static MADE: [OnceLock<Wrapper>; OPTIONS.len()] =
            [const { OnceLock::new() }; OPTIONS.len()];
        MADE[row].get_or_init(|| Self::generate(OPTIONS[row].0, OPTIONS[row].1))
    }

    fn generate(circuit: &'static Circuit, flags: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (file, top, source) = match circuit.bench {
            Some(bench) => ("circuit.bench", "", bench.into()),
            None => ("circuit.v", " --top circuit", format!("{}{BOX}", circuit.verilog)),
        };
        fs::write(folder.path().join(file), source).unwrap();
        let flags = flags.replace("--liberty", &format!("--liberty {LIBRARY}.lib"));
        let arguments = format!("bist {file}{top} --name {NAME} --json {flags}");
        let output = Command::new(settings::mlca())
            .args(arguments.split(' '))
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert!(output.status.success(), "{arguments}: {output:?}");
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let golden = report["signature"].as_str().unwrap().trim_start_matches("0x");

        let mut files = BTreeMap::new();
        for entry in folder.path().read_dir().unwrap().map(Result::unwrap) {
            let text = fs::read_to_string(entry.path()).unwrap();
            files.insert(entry.file_name().into_string().unwrap(), text);
        }
        let design = Design {
            verilog: files[&format!("{NAME}.v")].clone(),
            seeds: files.get(&format!("{NAME}_seeds.hex")).cloned(),
            witness: Witness::default(),
        };
        let has_seeds = report["seeds"].as_u64().is_some_and(|seeds| seeds > 0);
        assert_eq!(has_seeds, flags.contains("--reseed"), "{arguments} stores no seed");
        Self {
            circuit,
            arguments,
            files,
            design,
            clocks: report["clocks"].as_u64().unwrap(),
            golden: u64::from_str_radix(golden, 16).unwrap(),
        }
    }

    pub fn has(&self, flag: &str) -> bool {
        self.arguments.split(' ').any(|argument| argument == flag)
    }

    /// The level that `--isolate=` gives an output.
    pub fn level(&self, output: &str) -> Option<&str> {
        let levels = self.arguments.split(' ').find_map(|it| it.strip_prefix("--isolate="))?;
        let own = levels.split(',').find_map(|it| it.strip_prefix(output)?.strip_prefix('='));
        own.or(levels.split(',').next())
    }

    /// Writes all files, with this design in place of the wrapper's own.
    pub fn write(&self, design: &Design, folder: &Path) {
        for (name, text) in &self.files {
            fs::write(folder.join(name), text).unwrap();
        }
        fs::write(folder.join(format!("{NAME}.v")), &design.verilog).unwrap();
        if let Some(seeds) = &design.seeds {
            fs::write(folder.join(format!("{NAME}_seeds.hex")), seeds).unwrap();
        }
    }
}
