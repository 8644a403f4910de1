//! The flags and the report that `grade` and `bist` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mlca_base::error::Result;
use mlca_base::text::{abridged, joined};
use mlca_generator::notation::parse_count;

use super::checks::seconds;
use super::output::Output;
use super::reading::Reading;
use crate::Rtl;
use crate::api::parts::{CircuitSummary, Tally, Testability};

#[derive(Args)]
pub struct Grading {
    /// The circuit: a .bench file, or RTL or a netlist that Yosys reads
    #[arg(value_name = "CIRCUIT", required_unless_present_any = ["rtl", "lists"])]
    pub circuit: Option<PathBuf>,
    /// The standard cells of a netlist, or those to map RTL to
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// Modules that are meant to have no definition, as in sram_*; repeat it for several
    #[arg(long = "black-box", value_name = "GLOB")]
    pub black_boxes: Vec<String>,
    /// How many patterns to apply [default: 10000, or a whole --pattern-file]
    #[arg(long, value_name = "N")]
    patterns: Option<String>,
    /// List the undetected faults and the untested pins in the text too
    #[arg(long)]
    undetected: bool,
    /// Exit with 1 if fewer than this share of the faults are detected
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    pub min_coverage: Option<f64>,
    /// With --atpg or --reseed: the same, of the faults that are not redundant
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    pub min_test_coverage: Option<f64>,
    /// Write the coverage curve as .csv or .svg; repeat it for both
    #[arg(long, value_name = "FILE")]
    pub curve: Vec<PathBuf>,
    /// How long a tool may run [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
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
    pub fn rtl(&self) -> Result<Rtl> {
        self.reading.rtl(self.circuit.as_slice(), self.liberty.as_deref())
    }

    /// The number as it was given, which may be out of range.
    pub fn patterns(&self) -> Result<Option<u64>> {
        self.patterns.as_deref().map(parse_count).transpose()
    }

    pub fn tally_lines(&self, output: &mut Output, circuit: &CircuitSummary, tally: &Tally) {
        output.line(
            "detected",
            qualified(&share(tally.detected, tally.faults, tally.coverage), circuit),
        );
        output.line(
            "uncollapsed",
            share(tally.uncollapsed_detected, tally.uncollapsed_faults, tally.uncollapsed_coverage),
        );
        if let Some(Testability { redundant, aborted, missed, test_coverage, .. }) =
            tally.testability
        {
            let detectable = tally.faults - redundant;
            output.line("redundant", redundant).line("aborted", aborted);
            output.optional(
                "missed",
                (missed > 0).then(|| format!("{missed} faults that have a test")),
            );
            output.line(
                "test coverage",
                qualified(&share(tally.detected, detectable, test_coverage), circuit),
            );
        }
        let groups = tally
            .undetected_by_register
            .iter()
            .map(|(name, count)| format!("{count} before {name}"));
        output.line(
            "mostly missed",
            joined(groups.take(if self.undetected { usize::MAX } else { MAX_GROUPS }), "\n"),
        );
        if self.undetected {
            output.line("undetected", joined(undetected(tally), "\n"));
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

/// Each with its verdict, if it has one.
fn undetected(tally: &Tally) -> impl Iterator<Item = String> {
    let lists = tally
        .testability
        .iter()
        .flat_map(|it| [(&it.redundant_faults, ", redundant"), (&it.aborted_faults, ", aborted")]);
    let verdicts = foldhash::HashMap::from_iter(
        lists.flat_map(|(faults, verdict)| faults.iter().map(move |it| (it, verdict))),
    );
    tally
        .undetected
        .iter()
        .map(move |fault| format!("{fault}{}", verdicts.get(fault).unwrap_or(&"")))
}

pub fn share(detected: usize, faults: usize, percent: f64) -> String {
    format!("{detected} of {faults} faults, {percent}%")
}

/// A result, with how much of the design it does not speak for.
pub fn qualified(result: &str, circuit: &CircuitSummary) -> String {
    match circuit.left_out.caveat() {
        Some(caveat) => format!("{result}; {caveat}"),
        None => result.to_owned(),
    }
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
