use std::ops::RangeInclusive;

use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, widths};
use crate::automaton::gfq;
use crate::automaton::search::{Budget, min_cost_within};
use crate::cli::output::Output;
use crate::design::{check_field_width, odd_field};
use crate::error::Error;
use crate::math::algebra::Verdict;
use crate::math::algebra::gfq::Field;
use crate::notation::{abridged, joined};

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
        let field = odd_field(self.common.field)?;
        field.map(|_| check_field_width(*self.widths.end())).transpose()?;
        let q = field.map_or(2, Field::order);
        let search = |width: usize, budget: &Budget| {
            if !table.is_complete(q.into(), width) {
                return Some((Some(width), absent(q, width, Verdict::Unknown)));
            }
            let (mut row, cells): (Row, Vec<_>) =
                match field.map(|field| gfq::min_cost(field, width, &table, budget)) {
                    None => min_cost_within(width, &table, budget)
                        .map(|mask| (Row::hybrid(&mask, Verdict::Yes), mask.ones().collect()))?,
                    Some(Some(found)) => (
                        Row::field(&found, Verdict::Yes),
                        (0..width).filter(|&cell| found.rules[cell][1] == 1).collect(),
                    ),
                    Some(None) => {
                        return (!budget.is_spent()).then(|| (None, absent(q, width, Verdict::No)));
                    }
                };
            row.text = format!("{width}  {}", joined(&cells, " "));
            row.keys.key("self_reading_cells", cells);
            Some((None, row))
        };
        self.common.run(self.widths, search, |(unknown, row), progress| {
            unfactored.extend(unknown);
            Ok(rows.print([row], progress).map(|()| true)?)
        })?;
        if !unfactored.is_empty() {
            let cause = format!(
                "{q}^n - 1 is not factored for these widths: {}",
                abridged(&joined(unfactored, ", "))
            );
            Err(Error::unestablished(cause, "supply the factors with --factors"))?;
        }
        Ok(())
    }
}

/// A row with the usual columns for a width without a result.
fn absent(q: u8, width: usize, maximal: Verdict) -> Row {
    let mut keys = Output::default();
    keys.key("width", width).key("polynomial", ()).key("rules", ());
    match q {
        2 => keys.key("rule_string", ()),
        _ => keys.key("field", q),
    };
    keys.key("maximal", maximal).key("period", ()).key("self_reading_cells", ());
    let text = match maximal {
        Verdict::No => {
            format!("{width}  none: no automaton of rules (1,0,1) and (1,1,1) is maximal")
        }
        _ => format!("{width}  unknown: {q}^{width} - 1 is not factored"),
    };
    Row { keys, text }
}
