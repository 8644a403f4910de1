//! The cycles of any rules, by visiting every state.

use std::collections::BTreeMap;

use mlca_base::progress::{Progress, Task};

use super::Cycles;
use crate::automaton::binary::Automaton;
use crate::automaton::model::Stepper;
use crate::math::algebra::words;

/// The cycles of the base. It takes one bit of memory for each state.
pub fn cycles(automaton: &Automaton, progress: &dyn Progress) -> Cycles {
    const REPORT_EVERY: u64 = 1 << 20;
    let stepper = Stepper::new(automaton);
    let states = 1usize << automaton.width();
    let task = Task::start(progress, "enumerating states", states as u64);
    let mut seen = vec![0; states.div_ceil(64)];
    let mut counts = BTreeMap::<u64, u64>::new();
    let mut visited = 0u64;
    for start in 0..states as u64 {
        let mut end = start;
        let mut length = 0;
        while !words::bit(&seen, end as usize) {
            words::flip(&mut seen, end as usize);
            (end, length, visited) = (stepper.step_word(end), length + 1, visited + 1);
            if visited.is_multiple_of(REPORT_EVERY) {
                task.advance(REPORT_EVERY);
            }
        }
        // The path closed a new cycle if it ran into itself, and not into an earlier path.
        let mut state = start;
        while length > 0 && state != end {
            (state, length) = (stepper.step_word(state), length - 1);
        }
        if length > 0 {
            *counts.entry(length).or_default() += 1;
        }
    }
    Cycles::product(vec![counts.into_iter().map(|(length, n)| (length.into(), n.into())).collect()])
}
