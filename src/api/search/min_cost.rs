//! For each width, the maximal automaton with the fewest cells that read themselves.

use std::ops::RangeInclusive;

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_CORE_CELLS, MIN_CELLS};
use mlca_base::progress::Progress;
use mlca_base::text::{abridged, joined};
use mlca_generator::automaton::gfq;
use mlca_generator::automaton::search::{Budget, min_cost_within};
use mlca_generator::design::{check_field_width, odd_field};
use mlca_generator::math::algebra::Verdict;
use mlca_generator::math::algebra::gfq::Field;

use super::row::{Find, Row};
use super::scope::{Scope, Sink, check_width};

/// A width that is not factored has a row too, and makes this fail at the end.
pub fn min_cost(
    widths: RangeInclusive<usize>,
    scope: &Scope,
    sink: Sink<Find>,
    progress: &dyn Progress,
) -> Result<()> {
    let table = &scope.table;
    let field = odd_field(scope.field)?;
    [widths.start(), widths.end()]
        .into_iter()
        .try_for_each(|&end| check_width(end, MIN_CELLS..=MAX_CORE_CELLS))?;
    field.map(|_| check_field_width(*widths.end())).transpose()?;
    let q = field.map_or(2, Field::order);
    let search = |width: usize, budget: &Budget| {
        let absent = |maximal| find(Row::absent(q, width, maximal), None);
        if !table.is_complete(q.into(), width) {
            return Some(absent(Verdict::Unknown));
        }
        let (automaton, cells) = match field.map(|field| gfq::min_cost(field, width, table, budget))
        {
            None => {
                let mask = min_cost_within(width, table, budget)?;
                (Row::hybrid(&mask, Verdict::Yes), mask.ones().collect())
            }
            Some(Some(found)) => (
                Row::over_gfq(&found, Verdict::Yes),
                (0..width).filter(|&cell| found.rules[cell][1] == 1).collect(),
            ),
            Some(None) => return (!budget.is_spent()).then(|| absent(Verdict::No)),
        };
        Some(find(automaton, Some(cells)))
    };
    let mut unfactored = Vec::new();
    let pass = |row: Find| {
        if row.maximal == Verdict::Unknown {
            unfactored.push(row.width);
        }
        Ok(sink(vec![row]))
    };
    scope.run(widths, search, pass, progress)?;
    if unfactored.is_empty() {
        return Ok(());
    }
    let cause = format!(
        "{q}^n - 1 is not factored for these widths: {}",
        abridged(&joined(unfactored, ", "))
    );
    Err(Error::unestablished(cause, "supply the factors with --factors"))
}

fn find(row: Row, self_reading_cells: Option<Vec<usize>>) -> Find {
    let mut find = Find::new(row);
    find.self_reading_cells = Some(self_reading_cells);
    find
}
