use clap::Args;

use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, summary};
use crate::commands::synth::synth;

/// Find the rule vector for a polynomial or a width
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca synth --poly \"x^5+x^2+1\"
  mlca synth --width 64 --min-cost --json")]
pub struct Synth {
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Synth {
    pub fn run(self) -> anyhow::Result<()> {
        let (report, mut output) =
            (synth(&self.choice.spec()?, &Terminal::default())?, Output::default());
        summary::lines(&mut output, &report.summary);
        summary::period(&mut output, report.period.as_ref());
        Ok(output.show(&self.format, &report)?)
    }
}
