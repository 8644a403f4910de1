//! Counts over all 90/150 automata of a width.

use std::ops::ControlFlow;

use mlca_base::error::Result;
use mlca_base::limits::MIN_CELLS;
use mlca_base::progress::Progress;
use mlca_generator::automaton::search::census::{
    Census, Counter, Tally, {self},
};
use serde::Serialize;

use super::{Scope, check_width};

#[derive(Serialize)]
#[serde(untagged)]
pub enum Row {
    Weights {
        rule_150_cells: usize,
        #[serde(flatten)]
        grades: Grades,
    },
    Conjugates {
        fewer_rule_150_cells: usize,
        pairs: u64,
        both_maximal: u64,
        one_maximal: u64,
        neither_maximal: u64,
    },
    Concatenations {
        left_width: usize,
        maximal_parts: usize,
        #[serde(flatten)]
        grades: Grades,
    },
}

#[derive(Serialize)]
pub struct Grades {
    pub automata: u64,
    pub reducible: u64,
    pub irreducible: u64,
    pub primitive: u64,
}

/// A census that runs out of budget gives no rows, since partial counts would mislead.
pub fn census(
    kind: Census,
    width: usize,
    scope: &Scope,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    scope.require_binary("a census")?;
    check_width(width, MIN_CELLS..=census::MAX_ENUMERATED_WIDTH)?;
    if kind == Census::Concatenations {
        check_width(width, 2 * MIN_CELLS..=census::MAX_CONCATENATED_WIDTH)?;
    }
    let (counter, mut total) = (Counter::new(kind, width, &scope.table), Tally::new());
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
            Census::Weights => Row::Weights { rule_150_cells: first, grades },
            Census::Conjugates => Row::Conjugates {
                fewer_rule_150_cells: first,
                pairs,
                both_maximal,
                one_maximal,
                neither_maximal,
            },
            Census::Concatenations => {
                Row::Concatenations { left_width: first, maximal_parts: second, grades }
            }
        }
    };
    Ok(total.into_iter().map(row).collect())
}
