//! The search through the states of the pair.

use std::collections::{HashSet, VecDeque};

use super::bench::total_width;
use super::simulator::Simulator;
use super::{BUDGET, Discard, Truth, input_mask, watched_inputs, witness};
use crate::design::Design;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub has_been_reset: bool,
    pub clock: bool,
    pub inputs: usize,
    /// The original's bits, and then the mutant's.
    pub storage: String,
}

pub struct Search<'a> {
    simulator: Simulator,
    design: &'a Design,
    original_bits: usize,
    input_bits: usize,
    output_bits: usize,
    watched: usize,
    seen: HashSet<State>,
    /// Each state with the index of the one that it came from.
    found: Vec<(State, Option<usize>)>,
    /// States before and after the first reset. The latter go first, since only they can differ.
    pending: [VecDeque<usize>; 2],
    spent: usize,
}

impl<'a> Search<'a> {
    pub fn new(simulator: Simulator, design: &'a Design, original_bits: usize) -> Self {
        Self {
            simulator,
            design,
            original_bits,
            input_bits: total_width(&design.inputs),
            output_bits: total_width(&design.outputs),
            watched: watched_inputs(design),
            seen: HashSet::new(),
            found: vec![],
            pending: Default::default(),
            spent: 0,
        }
    }

    pub fn run(mut self) -> Result<Truth, Discard> {
        let first = self.simulator.answer().map_err(Discard::Broken)?;
        let mut initial = first[..first.len() - 2 * self.output_bits].to_string();
        let has_been_reset = self.design.reset.is_none();
        if !has_been_reset {
            self.forget_original(&mut initial);
        }
        let watched = self.watched;
        for storage in completions(&initial) {
            for inputs in (0..1 << self.input_bits).filter(|inputs| inputs & !watched == 0) {
                let state =
                    State { has_been_reset, clock: false, inputs, storage: storage.clone() };
                let snapshot = self.ask(true, &state)?;
                if let Some(witness) = self.visit(state, &snapshot, None) {
                    return Ok(Truth::Different(witness));
                }
                while let Some(index) = self.pending.iter_mut().rev().find_map(|it| it.pop_front())
                {
                    if let Some(witness) = self.expand(index)? {
                        return Ok(Truth::Different(witness));
                    }
                }
            }
        }
        Ok(Truth::Equivalent)
    }

    /// Before the first reset nothing is compared, and the reset erases what the original held.
    fn forget_original(&self, storage: &mut String) {
        storage.replace_range(..self.original_bits, &"0".repeat(self.original_bits));
    }

    fn ask(&mut self, is_power_up: bool, state: &State) -> Result<String, Discard> {
        self.spent += if is_power_up { 1 } else { 1 << self.input_bits };
        if self.spent > BUDGET {
            return Err(Discard::TooLarge);
        }
        let (mode, clock, width) = (u8::from(is_power_up), u8::from(state.clock), self.input_bits);
        let request = format!("{mode}{clock}{:0width$b}{}", state.inputs, state.storage);
        self.simulator.ask(&request).map_err(Discard::Broken)
    }

    /// Tries each change of the inputs, and a toggle of the clock after it.
    fn expand(&mut self, index: usize) -> Result<Option<String>, Discard> {
        let from = self.found[index].0.clone();
        let answer = self.ask(false, &from)?;
        let length = from.storage.len() + 2 * self.output_bits;
        assert_eq!(answer.len(), length << (self.input_bits + 1), "{answer}");
        let reset = self.design.reset.as_ref();
        let reset_bit = input_mask(self.design, |name| reset.is_some_and(|it| it.port == name));
        let is_asserted = |inputs| reset.is_some_and(|it| (inputs & reset_bit != 0) == it.level);
        let is_async = reset.is_some_and(|reset| reset.is_async);
        for (position, start) in (0..answer.len()).step_by(length).enumerate() {
            let (inputs, is_toggled) = (position / 2, position % 2 == 1);
            let is_edge =
                if is_async { !is_asserted(from.inputs) } else { is_toggled && !from.clock };
            let state = State {
                has_been_reset: from.has_been_reset || (is_edge && is_asserted(inputs)),
                clock: from.clock ^ is_toggled,
                inputs,
                storage: String::new(),
            };
            if let Some(witness) = self.visit(state, &answer[start..][..length], Some(index)) {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }

    /// Completes `state` from the snapshot and queues it if it is new, or returns a witness.
    fn visit(&mut self, mut state: State, snapshot: &str, parent: Option<usize>) -> Option<String> {
        let (storage, outputs) = snapshot.split_at(snapshot.len() - 2 * self.output_bits);
        let (expected, actual) = outputs.split_at(self.output_bits);
        state.storage = storage.into();
        if !state.has_been_reset {
            self.forget_original(&mut state.storage);
        } else if expected != actual {
            assert!(expected.chars().all(is_known), "the original shows {expected}");
            let ancestors = std::iter::successors(parent, |index| self.found[*index].1);
            let mut path: Vec<_> = ancestors.map(|index| &self.found[index].0).collect();
            path.reverse();
            path.push(&state);
            return Some(witness::describe(self.design, &path, expected, actual));
        }
        if self.seen.insert(State { inputs: state.inputs & self.watched, ..state.clone() }) {
            self.pending[usize::from(state.has_been_reset)].push_back(self.found.len());
            self.found.push((state, parent));
        }
        None
    }
}

fn is_known(digit: char) -> bool {
    matches!(digit, '0' | '1')
}

/// Every way to put 0 or 1 for the unknown bits, since simulating them as `x` is too pessimistic.
fn completions(bits: &str) -> Vec<String> {
    bits.chars().fold(vec![String::new()], |starts, digit| {
        let digits = if is_known(digit) { vec![digit] } else { vec!['0', '1'] };
        starts
            .iter()
            .flat_map(|start| digits.iter().map(move |it| format!("{start}{it}")))
            .collect()
    })
}
