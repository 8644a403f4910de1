use std::path::PathBuf;

use clap::Args;

use super::coverage::{Grading, circuit_line, share};
use super::fit::Peer;
use super::output::{Format, Output};
use super::{Choice, Given};
use crate::{GradeReport, GradeRequest};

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
        let budget = if self.atpg { self.choice.take_budget()? } else { None };
        let spec = self.choice.spec()?;
        let grading = &self.grading;
        let request = GradeRequest::new(grading.rtl()?)
            .generator(&spec)
            .given(grading.patterns()?, GradeRequest::patterns)
            .given(self.pattern_file.as_ref(), GradeRequest::pattern_file)
            .given(self.random, GradeRequest::random)
            .compare_lfsr(self.compare.is_some())
            .atpg(self.atpg)
            .given(self.write_patterns.as_ref(), GradeRequest::write_patterns)
            .given(self.write_cubes.as_ref(), GradeRequest::write_cubes)
            .given(grading.min_coverage, GradeRequest::min_coverage)
            .given(grading.min_test_coverage, GradeRequest::min_test_coverage)
            .given(budget, GradeRequest::budget)
            .given(grading.time_limit, GradeRequest::time_limit);
        let request = grading.black_boxes.iter().fold(request, GradeRequest::black_box);
        let request = grading.curve.iter().fold(request, GradeRequest::curve);
        self.format.conclude(request.run(), |report| self.table(report))
    }

    fn table(&self, report: &GradeReport) -> Output {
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
        output.line("warning", report.warnings.join("\n"));
        output.optional("wrote", report.generated.as_ref().map(|it| it.files.join("\n")));
        output
    }
}
