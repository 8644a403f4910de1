//! `mlca analyze`.

mod properties;
mod quality;

use clap::Args;
use mlca_base::text::joined;
use mlca_generator::design::CoreOptions;
use mlca_generator::notation::parse_count;

use super::output::{Format, Output};
use super::{Choice, Given, summary};
use crate::AnalyzeRequest;
use crate::api::parts::{Realized, Subject};

/// Report the properties of any automaton
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca analyze --rules 150,90,150,90,150 --matrix
  mlca analyze --rules 30,30,30,30,30,30,30,30 --boundary periodic
  mlca analyze --width 32 --min-cost --walk
  mlca analyze --width 64 --kind prng --mix strong")]
pub struct Analyze {
    /// Also count the period in the model, state by state
    #[arg(long)]
    walk: bool,
    /// Also print the matrix and the inversion vector of linear or complemented rules
    #[arg(long)]
    matrix: bool,
    /// Also list the p-configuration sequence of CA(90') or CA(150')
    #[arg(long)]
    p_configurations: bool,
    /// Also measure each output's linear complexity and correlation [default: for a PRNG, a phase
    /// shifter or an injection]
    #[arg(long)]
    quality: bool,
    /// The clocks to measure quality over [default: 2^14]
    #[arg(long, value_name = "N")]
    samples: Option<String>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    core: CoreOptions,
}

impl Analyze {
    pub fn run(self) -> anyhow::Result<()> {
        let analysis = AnalyzeRequest::new(&self.choice.spec_with(&self.core)?)
            .walk(self.walk)
            .matrix(self.matrix)
            .p_configurations(self.p_configurations)
            .quality(self.quality)
            .given(self.samples.as_deref().map(parse_count).transpose()?, AnalyzeRequest::samples)
            .run()?;
        let output = match &analysis.0 {
            Subject::Automaton(report) => table(report),
            Subject::Polynomial(report) => properties::unrealized(report),
        };
        Ok(output.show(&self.format, &analysis)?)
    }
}

fn table(report: &Realized) -> Output {
    let mut output = Output::default();
    summary::lines(&mut output, &report.automaton.summary);
    summary::period(&mut output, report.automaton.period());
    let walked =
        report.walked.as_ref().map(|count| format!("{} states, each one compared", count.0));
    properties::lines(output.optional("walked", walked), &report.properties);
    let hops = report.p_configurations.iter().flatten();
    let hops =
        hops.map(|hop| format!("p^{} to p^{} in 2^{} steps", hop.from, hop.to, hop.log2_steps));
    output.line("p-configurations", joined(hops, "\n"));
    if let Some(measurements) = &report.quality {
        quality::lines(&mut output, measurements);
    }
    output
}
