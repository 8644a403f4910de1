//! What a core must do at its ports, around one step of its automaton.

use super::layout::Layout;
use crate::logic::Logic;
use crate::spec::{Design, port};

pub struct Behaviour<'a> {
    pub design: &'a Design,
    pub layout: &'a Layout,
}

impl Behaviour<'_> {
    /// Turns `next`, the automaton's step from `state`, into the state after the clock edge.
    /// Later replacements win, so the order here is the priority, lowest first.
    pub fn clock<L: Logic>(
        &self,
        logic: &mut L,
        state: &[L::Bit],
        inputs: &[L::Bit],
        next: &mut [L::Bit],
    ) {
        let record = &self.layout.inputs;
        if let Some(at_lockup) = self.at_lockup(logic, state) {
            logic.replace(next, at_lockup, &logic.word(&self.design.seed));
        }
        if let Some(enable) = record.bit(inputs, port::ENABLE) {
            let hold = logic.not(enable);
            logic.replace(next, hold, state);
        }
        if let Some((load, seed)) =
            record.bit(inputs, port::LOAD).zip(record.get(inputs, port::SEED))
        {
            logic.replace(next, load, seed);
        }
        self.reset(logic, inputs, next);
    }

    /// Every output, laid out as a record, while the flip-flops hold `state`.
    pub fn outputs<L: Logic>(
        &self,
        logic: &mut L,
        state: &[L::Bit],
        inputs: &[L::Bit],
    ) -> Vec<L::Bit> {
        let record = &self.layout.outputs;
        let mut outputs = vec![logic.constant(false); 64 * record.words];
        let (visible, rest) = outputs.split_at_mut(state.len());
        visible.copy_from_slice(state);
        if self.design.reset.is_async() {
            self.reset(logic, inputs, visible);
        }
        let mut drive = |name, value: &[L::Bit]| {
            if let Some(field) = record.field(name) {
                rest[field.bits.start - state.len()..][..value.len()].copy_from_slice(value);
            }
        };
        drive(port::LOCKUP, self.at_lockup(logic, visible).as_slice());
        outputs
    }

    fn reset<L: Logic>(&self, logic: &mut L, inputs: &[L::Bit], state: &mut [L::Bit]) {
        let reset = self.design.reset;
        if let Some(level) = reset.port().and_then(|name| self.layout.inputs.bit(inputs, name)) {
            let is_asserted = if reset.is_low() { logic.not(level) } else { level };
            logic.replace(state, is_asserted, &logic.word(&self.design.seed));
        }
    }

    fn at_lockup<L: Logic>(&self, logic: &mut L, state: &[L::Bit]) -> Option<L::Bit> {
        self.design.recover.as_ref().map(|lockup| logic.equal(state, &logic.word(lockup)))
    }
}
