//! The LFSR that automata are compared with.

use num_bigint::BigUint;

use crate::algebra::{Bits, Poly, Ring};

/// The states of a Galois LFSR, from `skip` steps after the seed. A step multiplies by x.
pub fn lfsr_states(p: &Poly, seed: &Bits, skip: &BigUint) -> impl Iterator<Item = Bits> + use<> {
    let (mut ring, width) = (Ring::new(p), seed.width());
    let mut state = ring.power_of_x(skip).padded(seed.words().len());
    ring.multiply(&mut state, seed.words());
    std::iter::repeat_with(move || {
        let this = Bits::from_words(width, state.clone());
        ring.multiply_by_x(&mut state);
        this
    })
}
