//! One step over GF(q) as logic, from the rules' coefficients. An unused code v counts as v - q.

use crate::automaton::gfq::FieldAutomaton;
use crate::math::logic::Logic;

pub fn field_step<L: Logic>(
    logic: &mut L,
    automaton: &FieldAutomaton,
    state: &[L::Bit],
) -> Vec<L::Bit> {
    let q = usize::from(automaton.field.order());
    let bits = automaton.field.bits();
    let mut next = Vec::with_capacity(state.len());
    for cell in 0..automaton.width() {
        let mut sum = None;
        for (input, factor) in automaton.terms(cell) {
            let code = &state[bits * input..][..bits];
            let product: Vec<_> = (0..bits)
                .map(|bit| {
                    tabulated(logic, code, &|v| (v * usize::from(factor) % q) >> bit & 1 == 1)
                })
                .collect();
            sum = Some(match sum {
                None => product,
                Some(sum) => add_modulo(logic, sum, &product, q),
            });
        }
        next.extend(sum.unwrap_or_else(|| vec![logic.constant(false); bits]));
    }
    next
}

/// A tree of multiplexers, with the highest bit of the code at its root.
fn tabulated<L: Logic>(logic: &mut L, code: &[L::Bit], function: &dyn Fn(usize) -> bool) -> L::Bit {
    let mut level: Vec<_> =
        (0..1 << code.len()).map(|value| logic.constant(function(value))).collect();
    for &bit in code {
        level = level.chunks(2).map(|pair| logic.select(bit, pair[1], pair[0])).collect();
    }
    level[0]
}

/// Adds into `sum`, and returns the carry out of its top.
fn add<L: Logic>(logic: &mut L, sum: &mut [L::Bit], addend: &[L::Bit]) -> L::Bit {
    sum.iter_mut().zip(addend).fold(logic.constant(false), |carry, (bit, &other)| {
        let differ = logic.xor(*bit, other);
        *bit = logic.xor(differ, carry);
        logic.select(differ, carry, other)
    })
}

fn add_modulo<L: Logic>(
    logic: &mut L,
    mut sum: Vec<L::Bit>,
    addend: &[L::Bit],
    q: usize,
) -> Vec<L::Bit> {
    let overflows = add(logic, &mut sum, addend);
    let mut less_q = sum.clone();
    let minus_q =
        Vec::from_iter((0..sum.len()).map(|bit| logic.constant(q.wrapping_neg() >> bit & 1 == 1)));
    let reaches_q = add(logic, &mut less_q, &minus_q);
    let wraps = logic.or(overflows, reaches_q);
    logic.replace(&mut sum, wraps, &less_q);
    sum
}
