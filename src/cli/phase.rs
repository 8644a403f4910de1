use clap::Args;
use serde_json::json;

use super::Choice;
use super::output::{Format, Output};
use super::progress::Terminal;
use crate::automaton::phase::{Closest, Phases};
use crate::design::Need;
use crate::error::Error;
use crate::math::algebra::MAX_LOG_DEGREE;
use crate::notation::joined;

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
        let progress = Terminal::default();
        let subject = self.choice.spec()?.subject(Need::Any, &progress)?;
        let analysis = subject.binary().ok_or_else(|| {
            Error::input("phase is computed for binary automata only", "drop --field")
        })?;
        let phases = Phases::new(analysis, self.pivot)?;
        let delays = phases.delays(&progress)?;
        let mut output = Output::default();
        output.field("width", analysis.automaton().width()).field("pivot", self.pivot);
        output.key(
            "delays",
            delays.as_ref().map(|delays| Vec::from_iter(delays.iter().map(ToString::to_string))),
        );
        let listed = delays.as_ref().map(|delays| {
            joined(delays.iter().enumerate().map(|(cell, d)| format!("cell {cell}: {d}")), "\n")
        });
        output.line("delays", listed.unwrap_or(format!("computed only to {MAX_LOG_DEGREE} cells")));
        match delays.map_or_else(|| phases.closest(), |delays| Closest::of_delays(&delays)) {
            Closest::Pair { cells: [a, b], clocks } => output
                .key("closest", json!({"cells": [a, b], "clocks": clocks.to_string()}))
                .key("separation_at_least", clocks.to_string())
                .line("closest", format!("cells {a} and {b}, with a separation of {clocks}")),
            Closest::AtLeast(clocks) => output
                .key("closest", ())
                .key("separation_at_least", clocks.to_string())
                .line("closest", format!("every two cells are at least {clocks} clocks apart")),
        };
        Ok(output.print(&self.format)?)
    }
}
