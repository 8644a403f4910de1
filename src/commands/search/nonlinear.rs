//! Maximal automata with a non-linear three-neighbour rule.

use std::collections::HashSet;

use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Silent};
use mlca_generator::automaton::analysis::Analysis;
use mlca_generator::automaton::binary::Automaton;
use mlca_generator::automaton::search::nonlinear::{NONLINEAR_WIDTHS, Unit, units};
use mlca_generator::math::algebra::{FactorTable, Verdict, all_ones};

use super::row::{Row, Rules};
use super::{Scope, Sink, check_width, pass_some};
use crate::commands::decimal::Decimal;

/// The candidates are not all automata, so running out of them is an error.
pub fn nonlinear(
    width: usize,
    count: u64,
    scope: &Scope,
    sink: Sink<Row>,
    progress: &dyn Progress,
) -> Result<()> {
    scope.require_binary("this search")?;
    check_width(width, NONLINEAR_WIDTHS)?;
    let (mut wanted, mut seen) = (count, HashSet::new());
    let pass = |found: Vec<Automaton>| {
        let new = found.into_iter().filter(|automaton| seen.insert(automaton.rules().to_vec()));
        let rows = new.take(wanted as usize).map(confirmed).collect::<Result<_>>()?;
        Ok(pass_some(rows, &mut wanted, sink))
    };
    if !scope.run(units(width), |unit: Unit, budget| unit.search(budget), pass, progress)? {
        return Ok(());
    }
    Err(Error::unestablished(
        format!(
            "the candidates with one replaced rule ran out after {} finds; others may exist",
            count - wanted
        ),
        "lower --count, mirror a find with --mirror, or try another shard",
    ))
}

/// Walks the find again in the ordinary model.
fn confirmed(automaton: Automaton) -> Result<Row> {
    let (width, rules) =
        (automaton.width(), Rules::Nonlinear { rules: automaton.rules().to_vec() });
    match Analysis::new(automaton, FactorTable::default()).maximality(&Silent).verdict {
        Verdict::Yes => {
            let period = Some(Decimal(all_ones(width)));
            Ok(Row { width, polynomial: None, rules, maximal: Verdict::Yes, period })
        }
        _ => Err(Error::internal("a find is not maximal")),
    }
}
