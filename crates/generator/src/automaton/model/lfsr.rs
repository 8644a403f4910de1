//! The LFSR that automata are compared with.

use num_bigint::BigUint;

use crate::math::algebra::{Bits, Poly, Ring};

/// The automaton's seed, or 1 if the LFSR would lock up there, as it does in 0.
pub fn lfsr_seed(p: &Poly, seed: &Bits) -> Bits {
    // Within n steps, whatever is going to die out has done so.
    let mut later = lfsr_states(p, seed, &seed.width().into());
    if later.next() == later.next() { Bits::unit(seed.width(), 0) } else { seed.clone() }
}

/// The states of a Galois LFSR, from `skip` steps after the seed. A step multiplies by x.
pub fn lfsr_states(p: &Poly, seed: &Bits, skip: &BigUint) -> impl Iterator<Item = Bits> + use<> {
    let mut ring = Ring::new(p);
    let width = seed.width();
    let mut state = ring.power_of_x(skip).padded(seed.words().len());
    ring.multiply(&mut state, seed.words());
    std::iter::repeat_with(move || {
        let this = Bits::from_words(width, state.clone());
        ring.multiply_by_x(&mut state);
        this
    })
}
