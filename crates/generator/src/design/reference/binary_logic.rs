//! One step of the automaton as gates, built from the rules' truth tables.

use crate::automaton::binary::Automaton;
use crate::math::logic::Logic;

/// With a mask, each cell uses the 150 or the 90 form of its hybrid rule.
pub fn symbolic_step<L: Logic>(
    logic: &mut L,
    automaton: &Automaton,
    state: &[L::Bit],
    mask: Option<&[L::Bit]>,
) -> Vec<L::Bit> {
    let mut state = state.to_vec();
    if let Some(lockup) = automaton.spliced() {
        let is_near = logic.equal(&state[1..], &logic.word(lockup)[1..]);
        state[0] = logic.xor(state[0], is_near);
    }
    disguise(logic, automaton, &mut state);
    let cell = |(cell, &rule): (usize, &u8)| {
        let zero = logic.constant(false);
        let inputs = automaton.neighbours(cell).map(|input| input.map_or(zero, |i| state[i]));
        let Some(mask) = mask else { return look_up(logic, rule, &inputs) };
        let [with_centre, without] = if rule & 1 == 0 { [150, 90] } else { [105, 165] };
        let choices = [with_centre, without].map(|rule| look_up(logic, rule, &inputs));
        logic.select(mask[cell], choices[0], choices[1])
    };
    let mut next: Vec<_> = automaton.rules().iter().enumerate().map(cell).collect();
    disguise(logic, automaton, &mut next);
    next
}

/// A tree of multiplexers, with the first input as the most significant.
fn look_up<L: Logic>(logic: &mut L, table: u8, inputs: &[L::Bit]) -> L::Bit {
    let Some((&first, rest)) = inputs.split_first() else {
        return logic.constant(table & 1 == 1);
    };
    let if_one = look_up(logic, table >> (1 << rest.len()), rest);
    let if_zero = look_up(logic, table, rest);
    logic.select(first, if_one, if_zero)
}

fn disguise<L: Logic>(logic: &mut L, automaton: &Automaton, state: &mut [L::Bit]) {
    for injection in automaton.injections() {
        for term in injection.function.terms() {
            let product = logic.all(&term.iter().map(|&cell| state[cell]).collect::<Vec<_>>());
            state[injection.cell] = logic.xor(state[injection.cell], product);
        }
    }
}
