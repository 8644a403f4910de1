use clap::Args;

use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, summary};
use crate::design::Need;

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
        let (spec, progress) = (self.choice.spec()?, Terminal::default());
        let subject = spec.subject(Need::Maximal, &progress)?;
        let mut output = Output::default();
        summary::describe(&mut output, &subject, &progress);
        summary::period(&mut output, summary::seeded_period(&spec, &subject, &progress)?.as_ref());
        Ok(output.print(&self.format)?)
    }
}
