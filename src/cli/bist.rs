use clap::Args;

use super::coverage::{Grading, circuit_line};
use super::destination::{self, Destination};
use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, remark};
use crate::bist::{Aliasing, Options};
use crate::commands::bist::{Area, Generator, Report, Request, bist};
use crate::commands::circuit::{PatternCount, shortfall};
use crate::netlist::PortOptions;
use crate::notation::joined;

/// Wrap a circuit in a self-test, and report its signature and coverage
///
/// mlca picks the generator unless you choose an automaton.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca bist examples/bist/alu.v --patterns 500 --name alu_test -o out --verify
  mlca bist examples/bist/accumulator.v --chains 2 --name scanned -o out")]
pub struct Bist {
    #[command(flatten)]
    grading: Grading,
    /// The name of the module and its files
    #[arg(long)]
    name: String,
    #[command(flatten)]
    destination: Destination,
    /// The number of scan chains [default: the root of the number of flip-flops]
    #[arg(long, value_name = "K")]
    chains: Option<usize>,
    /// The cells of the compactor
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = clap::value_parser!(u8).range(2..=64))]
    signature_width: u8,
    /// The fewest clocks between any two channels [default: the length of the test]
    #[arg(long, value_name = "S")]
    separation: Option<String>,
    /// Hold the outputs during a test: at their last values, at 0, at 1, or some as in 0,cs_n=1
    #[arg(long, value_name = "VALUES", num_args = 0..=1, default_missing_value = "last")]
    isolate: Option<String>,
    /// Reset the circuit at the end of a test, before `done` rises
    #[arg(long)]
    reset_after: bool,
    /// The test's clock, as clk=NAME, or the reset for --reset-after, as rst=NAME or rst_n=NAME
    #[arg(long = "port", value_name = "ROLE=NAME")]
    roles: Vec<String>,
    /// Then prove and simulate the wrapper on disk, and simulate it with faults
    #[arg(long)]
    verify: bool,
    /// How many faults --verify injects
    #[arg(long, value_name = "N", default_value_t = 16, requires = "verify", value_parser = clap::value_parser!(u16).range(1..=4096))]
    faults: u16,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Bist {
    pub fn run(self) -> anyhow::Result<()> {
        let patterns = self.grading.patterns()?.unwrap_or(PatternCount::USUAL);
        let mut spec = self.choice.spec()?;
        spec.core.separation = self.separation.map(Into::into);
        let options = Options {
            name: self.name,
            patterns: patterns.get(),
            chains: self.chains,
            signature_width: self.signature_width.into(),
            isolation: self.isolate.as_deref().map(str::parse).transpose()?,
            resets_after: self.reset_after,
            ports: PortOptions {
                roles: self.roles.iter().map(|text| text.parse()).collect::<Result<_, _>>()?,
                ties: Vec::new(),
            },
        };
        let request = Request {
            circuit: self.grading.circuit()?,
            options,
            spec,
            folder: self.destination.folder("".as_ref()),
            delivery: self.destination.delivery(),
            curves: self.grading.curves()?,
            injected_faults: self.verify.then_some(self.faults.into()),
        };
        let report = bist(&request, &Terminal::default(), &remark::show)?;
        let failure =
            report.failure.clone().or_else(|| shortfall(&report.tally, self.grading.min_coverage));
        table(&report, &self.grading).show_then(&self.format, &report, failure)
    }
}

fn table(report: &Report, grading: &Grading) -> Output {
    let mut output = Output::default();
    circuit_line(&mut output, &report.circuit);
    output.line("patterns", report.patterns).line("clocks", report.clocks);
    if report.chains > 0 {
        output.line("scan", format!("{} chains of at most {}", report.chains, report.chain_length));
    }
    if let Some(Generator { width, channels, separation }) = report.generator {
        let text = format!("{width} cells, {channels} channels at least {separation} clocks apart");
        output.line("generator", text);
    }
    output.line("signature", &report.signature);
    grading.tally_lines(&mut output, &report.circuit, &report.tally);
    let Aliasing { aliased, aliased_expected, reaching_an_output } = report.aliasing;
    let found = format!("{aliased} of {reaching_an_output} faults that reach an output");
    let chance = format!("a chance of 2^-{} for each", report.signature_width);
    output.line("aliased", format!("{found}; {chance} would give {aliased_expected:.1e}"));
    if let Some(Area { circuit, added, added_percent, parts }) = &report.area {
        let parts = joined(parts.iter().map(|(part, area)| format!("{part} {area:.0}")), ", ");
        output.line(
            "area",
            format!("{added:.0} added to {circuit:.0}, which is {added_percent}%\n{parts}"),
        );
    }
    output
        .line("reset after", report.reset_after.join(", "))
        .line("warning", report.warnings.join("\n"));
    destination::lines(&mut output, &report.delivered);
    if let Some(wrapper) = &report.wrapper {
        for (check, finding) in &wrapper.checks {
            output.line(check, finding);
        }
        output.line("result", if wrapper.ok { "pass" } else { "" });
    }
    output
}
