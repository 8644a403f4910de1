use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::Choice;
use super::coverage::{Grading, USUAL_PATTERNS, percent};
use super::fit::Peer;
use super::output::{Format, Output};
use super::progress::Terminal;
use crate::bist::{FaultList, Patterns, generator_for, grade};
use crate::error::Error;

/// Measure stuck-at fault coverage
///
/// Flip-flops count as full scan. The patterns come from an automaton, which mlca picks unless you
/// do: input i is cell i, or a channel of a phase shifter if the cells are too few.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca grade examples/bist/alu.v --patterns 100 --undetected
  mlca grade examples/bist/alu.v --width 24 --compare lfsr --curve coverage.svg")]
pub struct Grade {
    #[command(flatten)]
    grading: Grading,
    /// Apply these patterns: one string of 0 and 1 on each line, first input first
    #[arg(long, value_name = "FILE", conflicts_with_all = ["random", "compare"])]
    pattern_file: Option<PathBuf>,
    /// Apply patterns from SplitMix64 with this seed
    #[arg(long, value_name = "SEED", conflicts_with = "compare")]
    random: Option<u64>,
    /// Also grade an LFSR of the same polynomial and seed
    #[arg(long, value_name = "PEER")]
    compare: Option<Peer>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Grade {
    pub fn run(self) -> anyhow::Result<()> {
        let (spec, limit, progress) =
            (self.choice.spec()?, self.grading.patterns()?, Terminal::default());
        if (spec.has_flags || spec.path.is_some())
            && (self.pattern_file.is_some() || self.random.is_some())
        {
            Err(Error::input(
                "both an automaton and other patterns are given",
                "give one source of patterns",
            ))?;
        }
        let circuit = self.grading.circuit()?;
        let (inputs, count) = (circuit.inputs, limit.unwrap_or(USUAL_PATTERNS));
        let needs_generator = self.pattern_file.is_none() && self.random.is_none();
        let design = || generator_for(&spec, inputs, count, false, &progress).map(Some);
        let (faults, design) = if needs_generator {
            rayon::join(|| FaultList::new(&circuit), design)
        } else {
            (FaultList::new(&circuit), Ok(None))
        };
        let design = design?;
        let (label, source, patterns) = match (&design, &self.pattern_file) {
            (Some(design), _) => {
                let source = format!(
                    "the port `{}` of a {}-cell automaton",
                    design.observed().0,
                    design.subject.cells()
                );
                ("automaton", source, Patterns::from_core(inputs, count, design))
            }
            (_, Some(path)) => {
                ("file", path.display().to_string(), Patterns::from_file(inputs, limit, path)?)
            }
            _ => (
                "random",
                "SplitMix64".to_owned(),
                Patterns::random(inputs, count, self.random.unwrap_or(0)),
            ),
        };
        let coverage = grade(&faults, patterns, &progress)?;
        if coverage.patterns == 0 {
            Err(Error::input(
                format!("{source} holds no pattern"),
                "write one string of 0 and 1 on each line",
            ))?;
        }
        let mut output = Output::default();
        self.grading.describe_circuit(&mut output, &circuit);
        output
            .key("patterns", coverage.patterns)
            .line("patterns", format!("{}, from {source}", coverage.patterns));
        self.grading.describe_faults(&mut output, &faults, |fault| {
            coverage.first_detection[fault].is_some()
        });

        let lfsr = design.as_ref().filter(|_| self.compare.is_some());
        let lfsr = lfsr
            .map(|design| grade(&faults, Patterns::from_lfsr(inputs, count, design)?, &progress))
            .transpose()?;
        if let Some(detected) = lfsr.as_ref().map(|lfsr| lfsr.detected()) {
            let (all, share) = (faults.collapsed.len(), percent(detected, faults.collapsed.len()));
            output
                .key("lfsr", json!({"detected": detected, "coverage": share}))
                .line("LFSR", format!("{detected} of {all} faults, {share}%"));
        }
        let runs: Vec<_> = [(label, &coverage)]
            .into_iter()
            .chain(lfsr.as_ref().map(|lfsr| ("lfsr", lfsr)))
            .collect();
        self.grading.write_curves(&circuit, &runs)?;
        Ok(output.print(&self.format)?)
    }
}
