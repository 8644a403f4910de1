use clap::Args;

use super::Common;
use super::rows::{RowFormat, automaton_line};
use crate::Search;

/// Maximal automata with a non-linear three-neighbour rule
#[derive(Args)]
#[command(after_help = "Examples:\n  mlca search nonlinear --width 16 --count 2")]
pub struct Nonlinear {
    /// The number of cells
    #[arg(long, value_name = "N")]
    width: usize,
    /// How many to find
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    #[command(flatten)]
    common: Common,
}

impl Nonlinear {
    pub fn run(mut self) -> anyhow::Result<()> {
        // Each find is walked, so the file is not even read.
        self.common.factors = None;
        self.common.run(
            Search::nonlinear(self.width).limit(self.count),
            RowFormat::Text,
            automaton_line,
        )
    }
}
