use clap::Args;

use super::output::{Format, Output};
use super::{Choice, summary};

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
        let report = self.choice.spec()?.synthesize()?;
        let mut output = Output::default();
        summary::lines(&mut output, &report.summary);
        summary::period(&mut output, report.period());
        Ok(output.show(&self.format, &report)?)
    }
}
