//! The flags and the report that `grade` and `bist` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::checks::seconds;
use super::output::Output;
use super::reading::Reading;
use crate::bist::{CurveFile, Tally};
use crate::commands::circuit::{CircuitFiles, CircuitSummary, PatternCount};
use crate::error::Result;
use crate::limits::DEFAULT_TOOL_TIME;
use crate::notation::{abridged, joined, parse_count};

#[derive(Args)]
pub struct Grading {
    /// The circuit: a .bench file, or RTL or a netlist that Yosys reads
    #[arg(value_name = "CIRCUIT", required_unless_present_any = ["rtl", "lists"])]
    circuit: Option<PathBuf>,
    /// The standard cells of a netlist, or those to map RTL to
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// How many patterns to apply [default: 10000, or a whole --pattern-file]
    #[arg(long, value_name = "N")]
    patterns: Option<String>,
    /// List the undetected faults and the untested pins in the text too
    #[arg(long)]
    undetected: bool,
    /// Exit with 1 if fewer than this share of the faults are detected
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    pub min_coverage: Option<f64>,
    /// Write the coverage curve as .csv or .svg; repeat it for both
    #[arg(long, value_name = "FILE")]
    curve: Vec<PathBuf>,
    /// How long a tool may run [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    reading: Reading,
}

const MAX_GROUPS: usize = 5;

fn percentage(text: &str) -> Result<f64, String> {
    let number = text.trim_end_matches('%').parse().ok();
    number
        .filter(|it| (0.0..=100.0).contains(it))
        .ok_or_else(|| "give a number from 0 to 100".to_owned())
}

impl Grading {
    pub fn circuit(&self) -> Result<CircuitFiles> {
        Ok(CircuitFiles {
            rtl: self.reading.input(self.circuit.as_slice(), self.liberty.as_deref())?,
            time_limit: self.time_limit.unwrap_or(DEFAULT_TOOL_TIME),
        })
    }

    pub fn patterns(&self) -> Result<Option<PatternCount>> {
        self.patterns.as_deref().map(|text| PatternCount::new(parse_count(text)?)).transpose()
    }

    pub fn curves(&self) -> Result<Vec<CurveFile>> {
        self.curve.iter().map(|path| CurveFile::new(path)).collect()
    }

    pub fn tally_lines(&self, output: &mut Output, circuit: &CircuitSummary, tally: &Tally) {
        output.line("detected", share(tally.detected, tally.faults, tally.coverage));
        output.line(
            "uncollapsed",
            share(tally.uncollapsed_detected, tally.uncollapsed_faults, tally.uncollapsed_coverage),
        );
        let groups = tally
            .undetected_by_register
            .iter()
            .map(|(name, count)| format!("{count} before {name}"));
        output.line(
            "mostly missed",
            joined(groups.take(if self.undetected { usize::MAX } else { MAX_GROUPS }), "\n"),
        );
        if self.undetected {
            output.line("undetected", tally.undetected.join("\n"));
        }
        let listed = |names: &[String]| {
            if self.undetected { names.join(" ") } else { abridged(&names.join(" ")) }
        };
        let pins = circuit
            .untested
            .iter()
            .map(|(why, pins)| format!("{} faults on {why}: {}", 2 * pins.len(), listed(pins)));
        let cells =
            circuit.bounded.iter().map(|(kind, names)| format!("inside {kind}: {}", listed(names)));
        output.line("untested", joined(pins.chain(cells), "\n"));
    }
}

pub fn share(detected: usize, faults: usize, percent: f64) -> String {
    format!("{detected} of {faults} faults, {percent}%")
}

pub fn circuit_line(output: &mut Output, circuit: &CircuitSummary) {
    let CircuitSummary { name, inputs, outputs, flip_flops, gates, graded, .. } = circuit;
    let scanned = match flip_flops {
        0 => String::new(),
        _ => format!(", counting {flip_flops} scanned flip-flops"),
    };
    let text = format!("{name}: {gates} gates, {inputs} inputs and {outputs} outputs{scanned}");
    output.line("circuit", text).line("faults of", graded);
}
