//! One step of the automaton as gates, built from the rules' truth tables.

use crate::automaton::binary::Automaton;
use crate::math::logic::{Formula, Logic, Wire};

/// With a mask, each cell uses the 150 or the 90 form of its hybrid rule.
pub fn symbolic_step(
    formula: &mut Formula,
    automaton: &Automaton,
    state: &[Wire],
    mask: Option<&[Wire]>,
) -> Vec<Wire> {
    let mut state = state.to_vec();
    if let Some(lockup) = automaton.spliced() {
        let is_near = formula.equal(&state[1..], &formula.word(lockup)[1..]);
        state[0] = formula.xor(state[0], is_near);
    }
    disguise(formula, automaton, &mut state);
    let cell = |(cell, &rule): (usize, &u8)| {
        let inputs =
            automaton.neighbours(cell).map(|input| input.map_or(Wire::FALSE, |i| state[i]));
        let Some(mask) = mask else { return look_up(formula, rule, &inputs) };
        let [with_centre, without] = if rule & 1 == 0 { [150, 90] } else { [105, 165] };
        let choices = [with_centre, without].map(|rule| look_up(formula, rule, &inputs));
        formula.select(mask[cell], choices[0], choices[1])
    };
    let mut next: Vec<_> = automaton.rules().iter().enumerate().map(cell).collect();
    disguise(formula, automaton, &mut next);
    next
}

/// A tree of multiplexers, with the first input as the most significant.
fn look_up(formula: &mut Formula, table: u8, inputs: &[Wire]) -> Wire {
    let Some((&first, rest)) = inputs.split_first() else {
        return formula.constant(table & 1 == 1);
    };
    let (if_one, if_zero) =
        (look_up(formula, table >> (1 << rest.len()), rest), look_up(formula, table, rest));
    formula.select(first, if_one, if_zero)
}

fn disguise(formula: &mut Formula, automaton: &Automaton, state: &mut [Wire]) {
    for injection in automaton.injections() {
        for term in injection.function.terms() {
            let product = formula.all(&term.iter().map(|&cell| state[cell]).collect::<Vec<_>>());
            state[injection.cell] = formula.xor(state[injection.cell], product);
        }
    }
}
