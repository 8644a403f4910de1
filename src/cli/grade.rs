use std::path::PathBuf;

use clap::Args;
use mlca_base::error::{Error, Result};
use mlca_generator::design::Spec;

use super::coverage::{Grading, circuit_line, share};
use super::fit::Peer;
use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, remark};
use crate::commands::circuit::PatternCount;
use crate::commands::grade::{Atpg, PatternSource, Request, grade};
use crate::commands::test_files::TestFiles;

/// Measure stuck-at fault coverage
///
/// Flip-flops count as full scan. The patterns come from an automaton, which mlca picks unless you
/// do: input i is cell i, or a channel of a phase shifter if the cells are too few.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca grade examples/bist/alu.v --patterns 100 --undetected
  mlca grade examples/bist/alu.v --width 24 --compare lfsr --curve coverage.svg
  mlca grade examples/bist/alu.v --atpg --patterns 0 --write-patterns tests.txt")]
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
    /// Then generate a test for each remaining fault, or prove it redundant; --patterns 0 leaves them all
    #[arg(long, conflicts_with = "compare")]
    atpg: bool,
    /// Write the generated tests, as --pattern-file reads them
    #[arg(long, value_name = "FILE", requires = "atpg")]
    write_patterns: Option<PathBuf>,
    /// Write them with X for each bit that does not matter
    #[arg(long, value_name = "FILE", requires = "atpg")]
    write_cubes: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Grade {
    pub fn run(mut self) -> anyhow::Result<()> {
        let atpg = self.atpg()?;
        let spec = self.choice.spec()?;
        let request = Request {
            source: self.source(&spec)?,
            circuit: self.grading.circuit()?,
            curves: self.grading.curves()?,
            atpg,
        };
        let report = grade(&request, &Terminal::default(), &remark::show)?;
        let mut output = Output::default();
        circuit_line(&mut output, &report.circuit);
        let applied = report.generated.as_ref().map_or(report.patterns, |it| it.initial_patterns);
        output.optional(
            "patterns",
            (applied > 0).then(|| format!("{applied}, from {}", report.origin)),
        );
        if let Some(generated) = &report.generated {
            let left = report.tally.faults - generated.initial_detected;
            let text = format!(
                "{} patterns with {} care bits, for {left} faults",
                report.patterns, generated.care_bits
            );
            output.line("generated", if applied > 0 { text + " that those miss" } else { text });
        }
        self.grading.tally_lines(&mut output, &report.circuit, &report.tally);
        if let Some(lfsr) = &report.lfsr {
            output.line("LFSR", share(lfsr.detected, report.tally.faults, lfsr.coverage));
        }
        output.optional("wrote", report.generated.as_ref().map(|it| it.files.join("\n")));
        let failure = report.failure.clone().or_else(|| self.grading.shortfall(&report.tally));
        output.show_then(&self.format, &report, failure)
    }

    fn atpg(&mut self) -> Result<Option<Atpg>> {
        if !self.atpg {
            return self.grading.refuse_test_coverage("--atpg").map(|()| None);
        }
        let files =
            TestFiles { patterns: self.write_patterns.take(), cubes: self.write_cubes.take() };
        Ok(Some(Atpg { files, budget: self.choice.take_budget()? }))
    }

    fn source<'a>(&self, spec: &'a Spec) -> Result<PatternSource<'a>> {
        let (given, has_automaton) =
            (self.grading.patterns()?, spec.has_flags || spec.path.is_some());
        if self.atpg && given == Some(0) {
            if has_automaton || self.pattern_file.is_some() || self.random.is_some() {
                super::unused::remark("the source of patterns", "--patterns 0 applies none");
            }
            return Ok(PatternSource::Nothing);
        }
        let limit = given.map(PatternCount::new).transpose()?;
        let count = limit.unwrap_or(PatternCount::USUAL);
        match (&self.pattern_file, self.random) {
            (None, None) => {
                Ok(PatternSource::Automaton { spec, count, with_lfsr: self.compare.is_some() })
            }
            _ if has_automaton => Err(Error::input(
                "both an automaton and other patterns are given",
                "give one source of patterns",
            )),
            (Some(path), _) => Ok(PatternSource::File { path: path.clone(), limit }),
            (None, Some(seed)) => Ok(PatternSource::Random { seed, count }),
        }
    }
}
