//! The flags and the report that `grade` and `bist` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::checks::seconds;
use super::output::Output;
use crate::bist::{CurveFile, Tally};
use crate::commands::circuit::{CircuitFiles, CircuitSummary, PatternCount};
use crate::error::Result;
use crate::limits::DEFAULT_TOOL_TIME;
use crate::notation::parse_count;

#[derive(Args)]
pub struct Grading {
    /// A .bench or Verilog file
    #[arg(value_name = "CIRCUIT")]
    circuit: PathBuf,
    /// Another Verilog file that the circuit needs; repeat it for several
    #[arg(long, value_name = "FILE")]
    rtl: Vec<PathBuf>,
    /// The top module of a Verilog circuit [default: the one that Yosys finds]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// How many patterns to apply [default: 10000, or a whole --pattern-file]
    #[arg(long, value_name = "N")]
    patterns: Option<String>,
    /// List the undetected faults in the text too
    #[arg(long)]
    undetected: bool,
    /// Write the coverage curve as .csv or .svg; repeat it for both
    #[arg(long, value_name = "FILE")]
    curve: Vec<PathBuf>,
    /// How long a tool may run [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

impl Grading {
    pub fn circuit(&self) -> CircuitFiles {
        CircuitFiles {
            files: [std::slice::from_ref(&self.circuit), &self.rtl].concat(),
            top: self.top.clone(),
            time_limit: self.time_limit.unwrap_or(DEFAULT_TOOL_TIME),
        }
    }

    pub fn patterns(&self) -> Result<Option<PatternCount>> {
        self.patterns.as_deref().map(|text| PatternCount::new(parse_count(text)?)).transpose()
    }

    pub fn curves(&self) -> Result<Vec<CurveFile>> {
        self.curve.iter().map(|path| CurveFile::new(path)).collect()
    }

    pub fn tally_lines(&self, output: &mut Output, tally: &Tally) {
        output.line("detected", share(tally.detected, tally.faults, tally.coverage));
        output.line(
            "uncollapsed",
            share(tally.uncollapsed_detected, tally.uncollapsed_faults, tally.uncollapsed_coverage),
        );
        if self.undetected {
            output.line("undetected", tally.undetected.join("\n"));
        }
    }
}

pub fn share(detected: usize, faults: usize, percent: f64) -> String {
    format!("{detected} of {faults} faults, {percent}%")
}

pub fn circuit_line(output: &mut Output, circuit: &CircuitSummary) {
    let CircuitSummary { name, inputs, outputs, flip_flops, gates } = circuit;
    let scanned = match flip_flops {
        0 => String::new(),
        _ => format!(", counting {flip_flops} scanned flip-flops"),
    };
    let text = format!("{name}: {gates} gates, {inputs} inputs and {outputs} outputs{scanned}");
    output.line("circuit", text);
}
