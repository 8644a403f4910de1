use std::ops::RangeInclusive;

use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, widths};
use crate::algebra::Verdict;
use crate::cli::output::Output;
use crate::error::Error;
use crate::search::min_cost_within;
use crate::text::{abridged, joined};

/// For each width, the maximal automaton with the fewest rule-150 cells
#[derive(Args)]
#[command(after_help = "Examples:\n  mlca search min-cost --widths 2..500")]
pub struct MinCost {
    /// The widths, both ends included
    #[arg(long, alias = "width", value_name = "A..B", value_parser = widths)]
    widths: RangeInclusive<usize>,
    #[command(flatten)]
    common: Common,
}

impl MinCost {
    pub fn run(self) -> anyhow::Result<()> {
        let (table, mut rows, mut unfactored) =
            (self.common.table()?, self.common.rows(RowFormat::Text), Vec::new());
        let search = |width: usize, budget: &_| {
            if !table.is_complete(2, width) {
                return Some((Some(width), unknown(width)));
            }
            let mask = min_cost_within(width, &table, budget)?;
            let mut row = Row::hybrid(&mask, Verdict::Yes);
            row.keys.key("rule_150_cells", Vec::from_iter(mask.ones()));
            row.text = format!("{width}  {}", joined(mask.ones(), " "));
            Some((None, row))
        };
        self.common.run(self.widths, search, |(unknown, row), progress| {
            unfactored.extend(unknown);
            Ok(rows.print([row], progress).map(|()| true)?)
        })?;
        if !unfactored.is_empty() {
            let cause = format!(
                "2^n - 1 is not factored for these widths: {}",
                abridged(&joined(unfactored, ", "))
            );
            Err(Error::unestablished(cause, "supply the factors with --factors"))?;
        }
        Ok(())
    }
}

fn unknown(width: usize) -> Row {
    let mut keys = Output::default();
    keys.key("width", width).key("polynomial", ()).key("rules", ()).key("rule_string", ());
    keys.key("maximal", Verdict::Unknown).key("period", ()).key("rule_150_cells", ());
    Row { keys, text: format!("{width}  unknown: 2^{width} - 1 is not factored") }
}
