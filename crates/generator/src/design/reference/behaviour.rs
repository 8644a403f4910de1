//! What a core must do at its ports, around one step of its automaton.

use super::field_logic::field_step;
use super::{Layout, symbolic_step};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::gfq::FieldAutomaton;
use crate::automaton::model::Engine;
use crate::design::{Design, Kind, port};
use crate::math::logic::{Logic, Sliced};
use crate::math::simd::{Backend, Lanes};

pub struct Behaviour<'a> {
    pub design: &'a Design,
    pub layout: &'a Layout,
    stepper: SlicedStepper<'a>,
}

enum SlicedStepper<'a> {
    Binary(Engine),
    Gfq(&'a FieldAutomaton),
}

impl<'a> Behaviour<'a> {
    pub fn new(design: &'a Design, layout: &'a Layout) -> Self {
        let stepper = match &design.automaton {
            AnyAutomaton::Binary(analysis) => {
                SlicedStepper::Binary(Engine::new(analysis.automaton()))
            }
            AnyAutomaton::Gfq(analysis) => SlicedStepper::Gfq(&analysis.automaton),
        };
        Self { design, layout, stepper }
    }

    /// The state after a clock edge, by the bit-sliced model.
    pub fn simulate(&self, state: &[Lanes], inputs: &[Lanes]) -> Vec<Lanes> {
        let next = match &self.stepper {
            SlicedStepper::Binary(engine) => {
                let mut next = state.to_vec();
                engine.step(
                    Backend::current(),
                    &mut next,
                    self.layout.inputs.get(inputs, port::RULE),
                );
                next
            }
            SlicedStepper::Gfq(automaton) => field_step(&mut Sliced, automaton, state),
        };
        self.clock(&mut Sliced, state, inputs, next)
    }

    /// The state after a clock edge, as gates.
    pub fn specify<L: Logic>(
        &self,
        logic: &mut L,
        state: &[L::Bit],
        inputs: &[L::Bit],
    ) -> Vec<L::Bit> {
        let mask = self.layout.inputs.get(inputs, port::RULE);
        let next = match &self.design.automaton {
            AnyAutomaton::Binary(analysis) => {
                symbolic_step(logic, analysis.automaton(), state, mask)
            }
            AnyAutomaton::Gfq(analysis) => field_step(logic, &analysis.automaton, state),
        };
        self.clock(logic, state, inputs, next)
    }

    /// Turns `next`, the automaton's step from `state`, into the state after the clock edge.
    /// Later replacements win, so the order here is the priority, lowest first.
    fn clock<L: Logic>(
        &self,
        logic: &mut L,
        state: &[L::Bit],
        inputs: &[L::Bit],
        mut next: Vec<L::Bit>,
    ) -> Vec<L::Bit> {
        let record = &self.layout.inputs;
        if let Some(at_lockup) = self.at_lockup(logic, state) {
            logic.replace(&mut next, at_lockup, &logic.word(&self.design.seed));
        }
        let response = match self.design.kind() {
            Kind::Misr | Kind::Sisr | Kind::Bilbo => self.response(logic, inputs),
            Kind::Generator | Kind::Prng => Vec::new(),
        };
        let compacts = record.bit(inputs, port::COMPACT).unwrap_or(logic.constant(true));
        for (cell, &bit) in next.iter_mut().zip(&response) {
            let change = logic.and(bit, compacts);
            *cell = logic.xor(*cell, change);
        }
        if let Some(enable) = record.bit(inputs, port::ENABLE) {
            let hold = logic.not(enable);
            logic.replace(&mut next, hold, state);
        }
        if let Some((shift, scan_in)) =
            record.bit(inputs, port::SHIFT).zip(record.get(inputs, port::SCAN_IN))
        {
            logic.replace(&mut next, shift, &[scan_in, state].concat());
        }
        if let Some(load) = record.bit(inputs, port::LOAD) {
            logic.replace(&mut next, load, record.get(inputs, port::SEED).unwrap_or(&response));
        }
        self.reset(logic, inputs, &mut next);
        next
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
            if let Some(slot) = record.slot(name) {
                rest[slot.bits.start - state.len()..][..value.len()].copy_from_slice(value);
            }
        };
        drive(port::LOCKUP, self.at_lockup(logic, visible).as_slice());
        drive(port::SCAN_OUT, &visible[visible.len() - 1..]);
        let channel = |cells: &Vec<usize>| {
            cells.iter().fold(logic.constant(false), |sum, &cell| logic.xor(sum, visible[cell]))
        };
        drive(
            port::CHANNELS,
            &Vec::from_iter(
                self.design
                    .shifter()
                    .into_iter()
                    .flat_map(|shifter| &shifter.network.taps)
                    .map(channel),
            ),
        );
        let low_bit = |cell: usize| visible[cell * self.design.automaton.bits_per_cell()];
        let out_bits = self.design.output().map(|stage| stage.evaluate(logic, low_bit));
        drive(self.design.out_port(), &out_bits.unwrap_or_default());
        outputs
    }

    /// The data, masked and folded onto the cells. Empty if the core takes none.
    fn response<L: Logic>(&self, logic: &mut L, inputs: &[L::Bit]) -> Vec<L::Bit> {
        let record = &self.layout.inputs;
        let zero = logic.constant(false);
        let Some(data) = record.get(inputs, port::DATA) else { return Vec::new() };
        let mask = record.get(inputs, port::MASK);
        let mut folded = vec![zero; self.design.width()];
        for (index, &bit) in data.iter().enumerate() {
            let bit = mask.map_or(bit, |mask| logic.select(mask[index], zero, bit));
            let cell = &mut folded[index % self.design.width()];
            *cell = logic.xor(*cell, bit);
        }
        folded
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
