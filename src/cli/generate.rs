use clap::Args;
use mlca_generator::design::CoreOptions;

use super::checks::{self, Checks};
use super::destination::{self, Destination};
use super::output::{Format, Output};
use super::{Choice, Given, summary};
use crate::api::parts::Streams;
use crate::{Error, GenerateReport, GenerateRequest, Rtl};

/// Write a core's RTL and its resolved spec
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca gen --poly \"x^32+x^22+x^2+x+1\" --name tpg -o out --verify
  mlca gen --width 64 --reset async-low --load --seed 0xACE1 --name wide -o out
  mlca gen --width 32 --kind misr --name misr -o out
  mlca gen out/wide.toml --check")]
pub struct Gen {
    #[command(flatten)]
    destination: Destination,
    /// Then check the RTL on disk, as `mlca verify` does
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    core: CoreOptions,
    #[command(flatten)]
    checks: Checks,
}

impl Gen {
    pub fn run(self) -> anyhow::Result<()> {
        if !self.verify && self.checks.is_given() {
            Err(Error::input(
                "a verification flag is given, but nothing is verified",
                "add --verify",
            ))?;
        }
        let mut request = GenerateRequest::new(&self.choice.spec_with(&self.core)?)
            .given(self.destination.folder(), GenerateRequest::folder)
            .delivery(self.destination.delivery());
        if self.verify {
            request = request.verify(self.checks.request(Rtl::default())?.save_waveform(true));
        }
        self.format.conclude(request.run(), table)
    }
}

fn table(report: &GenerateReport) -> Output {
    let mut output = Output::default();
    summary::lines(&mut output, &report.summary);
    if let Some(period) = &report.period {
        summary::period(&mut output, period.as_ref().map(|period| &period.0));
    }
    output.line("seed", &report.seed);
    output.line("warning", report.warnings().join("\n"));
    if let Some(Streams { count, stride }) = &report.streams {
        output.line("streams", format!("{count} cores that share no state for {stride} steps"));
    }
    destination::lines(&mut output, &report.delivered);
    for core in report.verified.iter().flat_map(|verified| &verified.cores) {
        checks::lines(&mut output, core);
    }
    output
}
