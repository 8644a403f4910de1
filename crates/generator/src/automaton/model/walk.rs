//! Counting a period state by state.

use mlca_base::progress::{Progress, Task};
use num_bigint::BigUint;
use rayon::prelude::*;

use super::jump::Leap;
use super::{Engine, Stepper};
use crate::automaton::binary::Automaton;
use crate::math::algebra::Bits;
use crate::math::simd::{Backend, Kernel, LANES, Lanes, Vector};

/// Steps between progress reports.
const STRIDE: u64 = 1 << 14;

/// Whether `start` comes back after exactly `period` steps and no sooner.
///
/// The cycle is cut into segments by jump-ahead, one for each lane of each thread. Every state is
/// compared with the start, and every segment must end where the next begins, so the answer does
/// not rest on the jumps being right.
pub fn walk(
    backend: Backend,
    automaton: &Automaton,
    start: &Bits,
    period: u64,
    progress: &dyn Progress,
) -> bool {
    let segments = LANES * rayon::current_num_threads();
    // At least one step is left over, so that no lane may meet the start.
    let length = (period - 1) / segments as u64;
    let leap = if length > 0 { Leap::new(automaton, &BigUint::from(length)) } else { None };
    let Some(leap) = leap else {
        return walk_serially(automaton, start, period, progress) == Some(period);
    };
    // Only from the lock-up state can the jumps ignore a splice. If the walk from there covers
    // every state, it covers the seed too.
    let first = automaton.spliced().unwrap_or(start);
    let mut origin = first.clone();
    if automaton.spliced().is_some() {
        origin.flip(0);
    }
    let jumps = std::iter::successors(Some(origin), |state| Some(leap.apply(state)));
    let mut starts: Vec<_> = jumps.take(segments + 1).collect();
    starts[0] = first.clone();

    let task = Task::start(progress, "walking the model", period);
    let mut state = starts[segments].clone();
    let stepper = Stepper::new(automaton);
    let returns_after = (1..=period - length * segments as u64).find(|_| {
        stepper.step(&mut state);
        state == *first
    });
    returns_after == Some(period - length * segments as u64)
        && segments_join(backend, automaton, &starts, length, &task)
}

/// Whether `length` steps lead from each of `starts` to the next without meeting the first.
pub(super) fn segments_join(
    backend: Backend,
    automaton: &Automaton,
    starts: &[Bits],
    length: u64,
    task: &Task,
) -> bool {
    let engine = Engine::new(automaton);
    let first: Vec<_> = starts[0].iter().map(Lanes::all).collect();
    let batches = starts[..starts.len() - 1].par_chunks(LANES).zip(starts[1..].par_chunks(LANES));
    batches.all(|(from, to)| {
        let mut cells = engine.load(backend, from);
        for done in (0..length).step_by(STRIDE as usize) {
            let steps = STRIDE.min(length - done);
            if backend.run(Meets { engine: &engine, cells: &mut cells, state: &first, steps }) {
                return false;
            }
            task.advance(steps * LANES as u64);
        }
        cells == engine.load(backend, to)
    })
}

/// Steps all lanes, and tells whether one of them met `state`.
struct Meets<'a> {
    engine: &'a Engine,
    cells: &'a mut [Lanes],
    state: &'a [Lanes],
    steps: u64,
}

impl Kernel for Meets<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        for _ in 0..self.steps {
            self.engine.step_in::<V>(self.cells, None);
            if !lanes_equal_to(self.cells, self.state, V::splat(!0)).is_zero() {
                return true;
            }
        }
        false
    }
}

/// Those of the lanes `among` in which the two states are equal.
#[inline(always)]
pub fn lanes_equal_to<V: Vector>(cells: &[Lanes], state: &[Lanes], among: V) -> V {
    let mut differs = among.inverted();
    // Sixteen cells nearly always tell all 512 lanes apart.
    for (cells, state) in cells.chunks(16).zip(state.chunks(16)) {
        for (cell, bit) in cells.iter().zip(state) {
            differs = differs | (V::load(cell) ^ V::load(bit));
        }
        if differs.inverted().is_zero() {
            break;
        }
    }
    differs.inverted()
}

/// The number of steps after which `start` first comes back, if it does within `limit`.
pub fn walk_serially(
    automaton: &Automaton,
    start: &Bits,
    limit: u64,
    progress: &dyn Progress,
) -> Option<u64> {
    let task = Task::start(progress, "walking the model", limit);
    let stepper = Stepper::new(automaton);
    let report = |steps: u64| {
        if steps.is_multiple_of(STRIDE << 8) {
            task.advance(STRIDE << 8);
        }
    };
    if let (&[start], true) = (start.words(), automaton.is_plain()) {
        let mut state = start;
        return (1..limit + 1).find(|&steps| {
            report(steps);
            state = stepper.step_word(state);
            state == start
        });
    }
    let mut state = start.clone();
    (1..limit + 1).find(|&steps| {
        report(steps);
        stepper.step(&mut state);
        state == *start
    })
}
