use clap::Args;
use mlca_base::text::joined;
use mlca_generator::math::algebra::MAX_LOG_DEGREE;

use super::Choice;
use super::output::{Format, Output};
use crate::api::parts::Pair;

/// Report how many clocks each cell's sequence lags another's
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca phase --rules 150,150,90,150
  mlca phase --width 64 --pivot 10 --json
  mlca phase --width 256")]
pub struct Phase {
    /// The cell that the delays are measured from
    #[arg(long, value_name = "P", default_value_t = 0)]
    pivot: usize,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Phase {
    pub fn run(self) -> anyhow::Result<()> {
        let report = self.choice.spec()?.phases(self.pivot)?;
        let mut output = Output::default();
        let delays = match &report.delays {
            Some(delays) => joined(
                delays.iter().enumerate().map(|(cell, delay)| format!("cell {cell}: {}", delay.0)),
                "\n",
            ),
            None => format!("computed only to {MAX_LOG_DEGREE} cells"),
        };
        let clocks = &report.separation_at_least.0;
        let closest = match report.closest {
            Some(Pair { cells: [a, b], .. }) => {
                format!("cells {a} and {b}, with a separation of {clocks}")
            }
            None => format!("every two cells are at least {clocks} clocks apart"),
        };
        output.line("width", report.width).line("pivot", report.pivot);
        Ok(output.line("delays", delays).line("closest", closest).show(&self.format, &report)?)
    }
}
