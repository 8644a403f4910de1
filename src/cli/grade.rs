use std::path::PathBuf;

use clap::Args;

use super::coverage::{Grading, circuit_line, share};
use super::fit::Peer;
use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, remark};
use crate::commands::circuit::{PatternCount, shortfall};
use crate::commands::grade::{PatternSource, Request, grade};
use crate::design::Spec;
use crate::error::{Error, Result};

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
        let spec = self.choice.spec()?;
        let request = Request {
            source: self.source(&spec)?,
            circuit: self.grading.circuit()?,
            curves: self.grading.curves()?,
        };
        let report = grade(&request, &Terminal::default(), &remark::show)?;
        let mut output = Output::default();
        circuit_line(&mut output, &report.circuit);
        output.line("patterns", format!("{}, from {}", report.patterns, report.origin));
        self.grading.tally_lines(&mut output, &report.circuit, &report.tally);
        if let Some(lfsr) = &report.lfsr {
            output.line("LFSR", share(lfsr.detected, report.tally.faults, lfsr.coverage));
        }
        output.show_then(&self.format, &report, shortfall(&report.tally, self.grading.min_coverage))
    }

    fn source<'a>(&self, spec: &'a Spec) -> Result<PatternSource<'a>> {
        let limit = self.grading.patterns()?;
        let count = limit.unwrap_or(PatternCount::USUAL);
        match (&self.pattern_file, self.random) {
            (None, None) => {
                Ok(PatternSource::Automaton { spec, count, with_lfsr: self.compare.is_some() })
            }
            _ if spec.has_flags || spec.path.is_some() => Err(Error::input(
                "both an automaton and other patterns are given",
                "give one source of patterns",
            )),
            (Some(path), _) => Ok(PatternSource::File { path: path.clone(), limit }),
            (None, Some(seed)) => Ok(PatternSource::Random { seed, count }),
        }
    }
}
