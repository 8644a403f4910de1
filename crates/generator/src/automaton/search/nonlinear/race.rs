//! Walking a different candidate in each lane of the bit-sliced engine. A lane that comes back
//! early takes the next candidate.

use super::Candidate;
use crate::automaton::binary::Automaton;
use crate::automaton::model::{Engine, lanes_equal_to, look_up};
use crate::automaton::search::Budget;
use crate::math::algebra::Bits;
use crate::math::simd::{Backend, Kernel, LANES, Lanes, Vector};

const STEPS_BETWEEN_CHECKS: u64 = 1 << 16;

struct Race {
    engine: Engine,
    cell: usize,
    cells: Vec<Lanes>,
    masks: Vec<Lanes>,
    extras: [Lanes; 8],
    starts: Vec<Lanes>,
    running: Lanes,
    clock: u64,
}

/// The candidates whose cycle has 2^n - 1 states. `None` if the budget ran out.
pub fn winners(
    backend: Backend,
    width: usize,
    cell: usize,
    candidates: &[Candidate],
    budget: &Budget,
) -> Option<Vec<Candidate>> {
    let zeros = || vec![Lanes::ZERO; width];
    let engine = Engine::new(&Automaton::hybrid(&Bits::zero(width)));
    let cells = zeros();
    let masks = zeros();
    let starts = zeros();
    let mut race = Race {
        engine,
        cell,
        cells,
        masks,
        extras: [Lanes::ZERO; 8],
        starts,
        running: Lanes::ZERO,
        clock: 0,
    };
    let mut waiting = candidates.iter().copied();
    let mut winners = Vec::new();
    let mut entered: Vec<Option<(Candidate, u64)>> = vec![None; LANES];
    let mut free = Lanes::ONES;
    loop {
        for lane in free.set_lanes() {
            winners.extend(
                entered[lane]
                    .filter(|(_, at)| race.clock - at == (1 << width) - 1)
                    .map(|entry| entry.0),
            );
            entered[lane] = waiting.next().map(|candidate| (candidate, race.clock));
            race.enter(lane, entered[lane].map(|entry| entry.0));
        }
        if race.running.is_zero() {
            return Some(winners);
        }
        if free.is_zero() && budget.is_spent() {
            return None;
        }
        free = backend.run(&mut race);
    }
}

impl Race {
    fn enter(&mut self, lane: usize, candidate: Option<Candidate>) {
        self.running.set(lane, candidate.is_some());
        let Some(Candidate { mask, extra }) = candidate else { return };
        // Zero is the fixed point unless the extra term moves it, and there is only one.
        let start = u32::from(extra & 1 == 0);
        let rows = [
            (&mut self.cells[..], start),
            (&mut self.starts, start),
            (&mut self.masks, mask),
            (&mut self.extras, extra.into()),
        ];
        for (row, value) in rows {
            row.iter_mut()
                .enumerate()
                .for_each(|(bit, lanes)| lanes.set(lane, value >> bit & 1 == 1));
        }
    }
}

/// Runs until lanes come back to their starts, and returns those; or none, to let the caller look up.
impl Kernel for &mut Race {
    type Output = Lanes;

    #[inline(always)]
    fn run<V: Vector>(self) -> Lanes {
        let cell = self.cell;
        let running = V::load(&self.running);
        loop {
            let inputs = [
                V::load(&self.cells[cell - 1]),
                V::load(&self.cells[cell]),
                V::load(&self.cells[cell + 1]),
            ];
            let extra = look_up(
                #[inline(always)]
                |row| V::load(&self.extras[row]),
                inputs,
            );
            self.engine.step_in::<V>(&mut self.cells, Some(&self.masks));
            self.cells[cell] = (V::load(&self.cells[cell]) ^ extra).store();
            self.clock += 1;
            let back = lanes_equal_to(&self.cells, &self.starts, running);
            if !back.is_zero() || self.clock.is_multiple_of(STEPS_BETWEEN_CHECKS) {
                return back.store();
            }
        }
    }
}
