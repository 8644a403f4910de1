//! The definition of one step, written to be read. The faster models are tested against it.

use crate::automaton::binary::{Automaton, Boundary};
use crate::math::algebra::Bits;

pub fn reference_step(automaton: &Automaton, state: &Bits) -> Bits {
    let n = automaton.width();
    let mut state = state.clone();
    if automaton.spliced().is_some_and(|lockup| (1..n).all(|i| state.get(i) == lockup.get(i))) {
        state.flip(0);
    }
    automaton.disguise(&mut state);

    let (before_first, after_last) = match automaton.boundary() {
        Boundary::Null => (false, false),
        Boundary::Intermediate => (state.get(2), state.get(n - 3)),
        Boundary::Periodic => (state.get(n - 1), state.get(0)),
    };
    let mut next = Bits::from_fn(n, |i| {
        let left = if i == 0 { before_first } else { state.get(i - 1) };
        let right = if i == n - 1 { after_last } else { state.get(i + 1) };
        let row = 4 * u8::from(left) + 2 * u8::from(state.get(i)) + u8::from(right);
        automaton.rules()[i] >> row & 1 == 1
    });

    automaton.disguise(&mut next);
    next
}
