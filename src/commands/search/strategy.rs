//! The procedures and strategies for CA(90') and CA(150'), beside the exact verdicts.

use std::ops::RangeInclusive;

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::automaton::search::strategy::{
    Guesses, guess, is_sophie_germain, special_mask,
};
use mlca_generator::math::algebra::Verdict;
use serde::Serialize;

use super::{Scope, Sink, row};

#[derive(Serialize)]
pub struct Row {
    /// CA(90').
    #[serde(flatten)]
    pub automaton: row::Row,
    pub procedure_90: bool,
    pub maximal_90: Verdict,
    pub procedure_150: bool,
    pub maximal_150: Verdict,
    pub strategy_1: bool,
    pub strategy_2: bool,
    pub strategy_3: bool,
    pub sophie_germain: bool,
}

pub fn strategy(
    widths: RangeInclusive<usize>,
    only_sophie_germain: bool,
    scope: &Scope,
    sink: Sink<Row>,
    progress: &dyn Progress,
) -> Result<()> {
    scope.require_binary("this search")?;
    let widths = widths.filter(|&width| !only_sophie_germain || is_sophie_germain(width));
    let row = |width, _: &_| {
        let Guesses { procedures, maximal, strategies, .. } = guess(width, &scope.table);
        Some(Row {
            automaton: row::Row::hybrid(&special_mask(width, false), maximal[0]),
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
