//! The generator as a linear map from seeds to patterns.

use mlca_base::error::{Error, Result};
use mlca_generator::math::algebra::{Bits, Echelon};

use super::equation::Equation;
use crate::prediction::Stretch;
use crate::{Plan, SEED_BITS, SeedRom};

/// Seeds beyond those that fill the generator, so that their bits reach every state.
const SPARE_SEEDS: usize = 3;

pub struct LinearMap {
    pub cells: usize,
    pub patterns_per_seed: usize,
    /// For each input: the cells whose sum it is at the start of a pattern, and whether it is inverted.
    inputs: Vec<(Bits, bool)>,
    /// Where each cell has gone one pattern later, and where the zero state has.
    pattern_later: (Vec<Bits>, Bits),
    /// By the patterns since a seed: what each of its bits has turned into.
    traces: Vec<Vec<Bits>>,
}

/// The equations of one test, ready to be solved at any moment.
pub struct System {
    /// Independent sums of cells, and the value that each must have.
    rows: Vec<Bits>,
    values: Bits,
    /// For each pattern after a seed: what the bits of that and the earlier seeds do to the rows.
    spans: Vec<Echelon>,
}

impl LinearMap {
    pub fn new(plan: &Plan, patterns_per_seed: u64) -> Result<Self> {
        let cells = plan.generator.width();
        let automaton = &plan.generator.automaton;
        let pattern = |first: &Bits| {
            let block =
                plan.patterns_of(Stretch { first, unseeded: 1, seeds: &[] }).next_block()?;
            let block = block.ok_or_else(|| Error::internal("the generator gives no pattern"))?;
            Ok(Bits::from_fn(plan.design.circuit.inputs, |input| block.inputs[input].get(0)))
        };
        let later =
            |state: &Bits| automaton.jump(state, &plan.schedule.clocks_per_pattern().into());
        let inverted = pattern(&Bits::zero(cells))?;
        let drift = later(&Bits::zero(cells))?;
        let mut inputs = Vec::from_iter(inverted.iter().map(|it| (Bits::zero(cells), it)));
        let mut columns = Vec::new();
        for (cell, unit) in (0..cells).map(|cell| (cell, Bits::unit(cells, cell))) {
            let mut flipped = pattern(&unit)?;
            let mut column = later(&unit)?;
            flipped ^= &inverted;
            column ^= &drift;
            flipped.ones().for_each(|input| inputs[input].0.flip(cell));
            columns.push(column);
        }
        let patterns_per_seed = patterns_per_seed as usize;
        let pattern_later = (columns, drift);
        let mut map = Self { cells, patterns_per_seed, inputs, pattern_later, traces: Vec::new() };
        let fresh = Vec::from_iter((0..SEED_BITS).map(|bit| SeedRom::flip(1 << bit, cells)));
        let older = |bits: &Vec<Bits>| Some(bits.iter().map(|it| map.moved(it)).collect());
        map.traces = std::iter::successors(Some(fresh), older).take(map.horizon()).collect();
        Ok(map)
    }

    /// So many reach any test.
    pub fn most_seeds(&self) -> usize {
        self.cells.div_ceil(SEED_BITS) + SPARE_SEEDS
    }

    /// The patterns of those seeds.
    pub fn horizon(&self) -> usize {
        self.most_seeds() * self.patterns_per_seed
    }

    /// A difference between two states, one pattern later.
    fn moved(&self, difference: &Bits) -> Bits {
        let mut sum = Bits::zero(self.cells);
        difference.ones().for_each(|cell| sum ^= &self.pattern_later.0[cell]);
        sum
    }

    fn next(&self, state: &Bits) -> Bits {
        let mut next = self.moved(state);
        next ^= &self.pattern_later.1;
        next
    }

    /// The state at the start of each pattern from this one on, without seeds.
    pub fn run_from(&self, state: Bits) -> impl Iterator<Item = Bits> {
        std::iter::successors(Some(state), |state| Some(self.next(state)))
    }

    /// The state after these seeds and their patterns.
    pub fn after(&self, state: Bits, seeds: &[u8]) -> Bits {
        seeds.iter().fold(state, |mut state, &seed| {
            state ^= &SeedRom::flip(seed, self.cells);
            (0..self.patterns_per_seed).fold(state, |state, _| self.next(&state))
        })
    }

    /// Independent sums of cells with their values. `None` if no state gives such a pattern.
    pub fn rows(&self, equations: &[Equation]) -> Option<Vec<(Bits, bool)>> {
        let mut span = Echelon::new(self.cells);
        let mut rows = Vec::new();
        for equation in equations {
            let mut row = Bits::zero(self.cells);
            let mut value = equation.parity;
            for (cells, is_inverted) in equation.inputs.iter().map(|&it| &self.inputs[it as usize])
            {
                row ^= cells;
                value ^= is_inverted;
            }
            match span.insert_tagged(row.clone(), Bits::from_fn(1, |_| value)) {
                None => rows.push((row, value)),
                Some(rest) if rest.is_zero() => {}
                Some(_) => return None,
            }
        }
        Some(rows)
    }

    pub fn system(&self, equations: &[Equation]) -> Option<System> {
        let (rows, values): (Vec<_>, Vec<_>) = self.rows(equations)?.into_iter().unzip();
        let unknowns = SEED_BITS * self.most_seeds();
        let span = |place: usize| {
            let mut span = Echelon::new(rows.len());
            let traces = self.traces[place..].iter().step_by(self.patterns_per_seed).flatten();
            for (unknown, trace) in traces.enumerate() {
                if span.rank() < rows.len() {
                    let effect = Bits::from_fn(rows.len(), |row| rows[row].dot(trace));
                    span.insert_tagged(effect, Bits::unit(unknowns, unknown));
                }
            }
            span
        };
        let spans = (0..self.patterns_per_seed).map(span).collect();
        Some(System { values: Bits::from_fn(rows.len(), |row| values[row]), rows, spans })
    }

    /// The fewest seeds that bring about a solution. `run` is what the generator would do without them.
    pub fn solve(&self, system: &System, run: &[Bits]) -> Option<Vec<u8>> {
        let rows = &system.rows;
        let unknowns = SEED_BITS * self.most_seeds();
        // Two seeds fewer than the equations ask for would take too much luck.
        let first = rows.len().saturating_sub(2 * SEED_BITS) / SEED_BITS * self.patterns_per_seed;
        (first..self.horizon()).find_map(|pattern| {
            let count = pattern / self.patterns_per_seed + 1;
            let place = pattern % self.patterns_per_seed;
            let mut wrong = Bits::from_fn(rows.len(), |row| rows[row].dot(&run[pattern]));
            wrong ^= &system.values;
            let bits = system.spans[place].express(&wrong, unknowns)?;
            // The newest seed comes first among the unknowns.
            let seed = |age: usize| bits.words()[age / 8].to_le_bytes()[age % 8];
            bits.ones()
                .all(|bit| bit < SEED_BITS * count)
                .then(|| (0..count).rev().map(seed).collect())
        })
    }
}

impl System {
    pub fn equations(&self) -> usize {
        self.rows.len()
    }
}
