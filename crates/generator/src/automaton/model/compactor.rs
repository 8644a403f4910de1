//! A signature register.

use super::Stepper;
use crate::automaton::binary::Automaton;
use crate::math::algebra::{Bits, words};

pub struct Compactor {
    stepper: Stepper,
    state: Bits,
}

impl Compactor {
    pub fn new(automaton: &Automaton, seed: &Bits) -> Self {
        Self { stepper: Stepper::new(automaton), state: seed.clone() }
    }

    /// One step, with data bit j XORed into cell j modulo the width.
    pub fn absorb(&mut self, data: &Bits) {
        self.stepper.step(&mut self.state);
        let width = self.state.width();
        let state = self.state.words_mut();
        if data.width() <= width {
            return words::xor_into(state, data.words());
        }
        let padded = [data.words(), &[0]].concat();
        (0..data.width())
            .step_by(width)
            .for_each(|start| words::xor_shifted_down(state, &padded, start));
        words::truncate(state, width);
    }

    pub fn signature(&self) -> &Bits {
        &self.state
    }
}
