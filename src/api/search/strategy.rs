//! The procedures and strategies for CA(90') and CA(150'), beside the exact verdicts.

use std::ops::RangeInclusive;

use mlca_base::error::Result;
use mlca_base::limits::{MAX_CORE_CELLS, MIN_CELLS};
use mlca_base::progress::Progress;
use mlca_generator::automaton::search::strategy::{
    Guesses, guess, is_sophie_germain, special_mask,
};
use mlca_generator::math::algebra::Verdict;
use serde::Serialize;

use super::row::{Find, Row};
use super::scope::{Scope, Sink, check_width};
use crate::api::outcome::to_json;

/// What the quick procedures guess of CA(90') and CA(150') at one width, beside the exact verdicts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StrategyRow {
    /// CA(90').
    #[serde(flatten)]
    pub automaton: Find,
    /// Whether CA(90') passes its procedure.
    pub procedure_90: bool,
    /// Whether it is maximal.
    pub maximal_90: Verdict,
    /// Whether CA(150') passes its procedure.
    pub procedure_150: bool,
    /// Whether it is maximal.
    pub maximal_150: Verdict,
    /// Whether the first strategy picks this width.
    pub strategy_1: bool,
    /// Whether the second does.
    pub strategy_2: bool,
    /// Whether the third does.
    pub strategy_3: bool,
    /// Whether n and 2n+1 are prime.
    pub sophie_germain: bool,
}

to_json!(StrategyRow);

pub fn strategy(
    widths: RangeInclusive<usize>,
    is_listed: fn(usize) -> bool,
    scope: &Scope,
    sink: Sink<StrategyRow>,
    progress: &dyn Progress,
) -> Result<()> {
    scope.require_binary("this search")?;
    check_width(*widths.start(), MIN_CELLS..=MAX_CORE_CELLS)?;
    check_width(*widths.end(), MIN_CELLS..=MAX_CORE_CELLS)?;
    let widths = widths.filter(|&width| is_listed(width));
    let row = |width, _: &_| {
        let Guesses { procedures, maximal, strategies, .. } = guess(width, &scope.table);
        Some(StrategyRow {
            automaton: Find::new(Row::hybrid(&special_mask(width, false), maximal[0])),
            procedure_90: procedures[0],
            maximal_90: maximal[0],
            procedure_150: procedures[1],
            maximal_150: maximal[1],
            strategy_1: strategies[0],
            strategy_2: strategies[1],
            strategy_3: strategies[2],
            sophie_germain: is_sophie_germain(width),
        })
    };
    scope.run(widths, row, |row| Ok(sink(vec![row])), progress).map(drop)
}
