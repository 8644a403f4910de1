//! Maximal automata with a non-linear three-neighbour rule.

use std::collections::HashSet;

use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Silent};
use mlca_generator::automaton::analysis::Analysis;
use mlca_generator::automaton::binary::Automaton;
use mlca_generator::automaton::search::nonlinear::{NONLINEAR_WIDTHS, Unit, units};
use mlca_generator::math::algebra::{FactorTable, Verdict, all_ones};

use super::row::{Find, Row, Rules};
use super::scope::{Scope, Sink, check_width};
use crate::api::decimal::Decimal;

/// The candidates are not all automata, so running out of them is an error.
pub fn nonlinear(
    width: usize,

    scope: &Scope,
    sink: Sink<Find>,
    progress: &dyn Progress,
) -> Result<()> {
    scope.require_binary("this search")?;
    check_width(width, NONLINEAR_WIDTHS)?;
    let mut count = 0;
    let mut seen = HashSet::new();
    let pass = |found: Vec<Automaton>| {
        let new = found.into_iter().filter(|automaton| seen.insert(automaton.rules().to_vec()));
        let wanted = usize::try_from(scope.count - count).unwrap_or(usize::MAX);
        let rows: Vec<_> = new.take(wanted).map(confirmed).collect::<Result<_>>()?;
        count += rows.len() as u64;
        Ok(sink(rows))
    };
    if !scope.run(units(width), |unit: Unit, budget| unit.search(budget), pass, progress)? {
        return Ok(());
    }
    Err(Error::unestablished(
        format!(
            "the candidates with one replaced rule ran out after {count} finds; others may exist"
        ),
        "lower --count, mirror a find with --mirror, or try another shard",
    ))
}

/// Walks the find again in the ordinary model.
fn confirmed(automaton: Automaton) -> Result<Find> {
    let width = automaton.width();
    let rules = Rules::Nonlinear { rules: automaton.rules().to_vec() };
    match Analysis::new(automaton, FactorTable::default()).maximality(&Silent).verdict {
        Verdict::Yes => {
            let period = Some(Decimal(all_ones(width)));
            Ok(Find::new(Row { width, polynomial: None, rules, maximal: Verdict::Yes, period }))
        }
        _ => Err(Error::internal("a find is not maximal")),
    }
}
