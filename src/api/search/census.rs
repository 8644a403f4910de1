//! Counts over all 90/150 automata of a width.

use std::ops::ControlFlow;

use mlca_base::error::Result;
use mlca_base::limits::MIN_CELLS;
use mlca_base::progress::Progress;
use mlca_generator::automaton::search::census::{self, Census, Counter, Tally};
use serde::Serialize;

use super::scope::{Scope, check_width};
use crate::api::outcome::to_json;

/// A row of a [`Census`], with the command's columns.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum CensusRow {
    /// The automata with so many cells of rule 150.
    #[non_exhaustive]
    Weights {
        /// That number of cells.
        rule_150_cells: usize,
        /// Their polynomials.
        #[serde(flatten)]
        grades: Grades,
    },
    /// The pairs of conjugate automata whose polynomials are irreducible.
    #[non_exhaustive]
    Conjugates {
        /// The cells of rule 150 in the one that has fewer.
        fewer_rule_150_cells: usize,
        /// All such pairs.
        pairs: u64,
        /// Those with two maximal automata.
        both_maximal: u64,
        /// Those with one.
        one_maximal: u64,
        /// Those with none.
        neither_maximal: u64,
    },
    /// Two irreducible automata side by side.
    #[non_exhaustive]
    Concatenations {
        /// The cells of the left one.
        left_width: usize,
        /// How many of the two are maximal.
        maximal_parts: usize,
        /// The polynomials of the whole.
        #[serde(flatten)]
        grades: Grades,
    },
}

to_json!(CensusRow);

/// Automata, counted by what their polynomials are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Grades {
    /// All of them.
    pub automata: u64,
    /// Those whose polynomial has a factor.
    pub reducible: u64,
    /// The others.
    pub irreducible: u64,
    /// Those that are maximal.
    pub primitive: u64,
}

/// A census that runs out of budget gives no rows, since partial counts would mislead.
pub fn census(
    kind: Census,
    width: usize,
    scope: &Scope,
    progress: &dyn Progress,
) -> Result<Vec<CensusRow>> {
    scope.require_binary("a census")?;
    check_width(width, MIN_CELLS..=census::MAX_ENUMERATED_WIDTH)?;
    if kind == Census::Concatenations {
        check_width(width, 2 * MIN_CELLS..=census::MAX_CONCATENATED_WIDTH)?;
    }
    let counter = Counter::new(kind, width, &scope.table);
    let mut total = Tally::new();
    let add = |tally: Tally| {
        for (place, counts) in tally {
            let sums = total.entry(place).or_default();
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        }
        Ok(ControlFlow::Continue(()))
    };
    scope.run(census::units(width), |strings, _| Some(counter.count(strings)), add, progress)?;
    let row = |([first, second], counts): ([usize; 2], [u64; 4])| {
        let [automata, reducible, irreducible, primitive] = counts;
        let grades = Grades { automata, reducible, irreducible, primitive };
        let [pairs, both_maximal, one_maximal, neither_maximal] = counts;
        match kind {
            Census::Weights => CensusRow::Weights { rule_150_cells: first, grades },
            Census::Conjugates => CensusRow::Conjugates {
                fewer_rule_150_cells: first,
                pairs,
                both_maximal,
                one_maximal,
                neither_maximal,
            },
            Census::Concatenations => {
                CensusRow::Concatenations { left_width: first, maximal_parts: second, grades }
            }
        }
    };
    Ok(total.into_iter().map(row).collect())
}
