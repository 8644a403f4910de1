//! The bit-sliced engine: one vector for each cell, 512 independent states at once.

use super::stepper::look_up;
use crate::algebra::{Bits, words};
use crate::ca::{Automaton, rule};
use crate::simd::{Backend, LANES, Lanes, gather};

enum Rules {
    /// 90, 150 and their complements: masks for reading the centre and for inverting.
    Hybrid(Vec<[u64; 2]>),
    /// Any rules: a mask for each row of the truth table.
    Tables(Vec<[u64; 8]>),
}

/// The `#[inline(always)]` methods are meant to be called inside [`Backend::vectorize`].
pub struct Engine {
    automaton: Automaton,
    rules: Rules,
    injections: Vec<(usize, Vec<Vec<usize>>)>,
}

impl Engine {
    pub fn new(automaton: &Automaton) -> Self {
        let row_mask = |rule: u8, row| words::mask(rule >> row & 1 == 1);
        let rules = automaton.rules().iter().copied();
        let rules = if rules.clone().all(rule::is_hybrid) {
            Rules::Hybrid(
                rules.map(|r| [row_mask(r, 2) ^ row_mask(r, 0), row_mask(r, 0)]).collect(),
            )
        } else {
            Rules::Tables(rules.map(|r| std::array::from_fn(|row| row_mask(r, row))).collect())
        };
        let injections = (automaton.injections().iter())
            .map(|it| (it.cell, it.function.terms().map(<[usize]>::to_vec).collect()))
            .collect();
        Self { automaton: automaton.clone(), rules, injections }
    }

    /// Puts up to 512 states into lanes.
    pub fn load(&self, backend: Backend, states: &[Bits]) -> Vec<Lanes> {
        assert!(states.len() <= LANES);
        let stride = self.automaton.width().div_ceil(64);
        let records: Vec<_> = states.iter().flat_map(|state| state.words()).copied().collect();
        let mut cells = vec![Lanes::ZERO; 64 * stride];
        backend.vectorize(
            #[inline(always)]
            || gather(&records, stride, &mut cells),
        );
        cells.truncate(self.automaton.width());
        cells
    }

    #[inline(always)]
    pub fn step(&self, cells: &mut [Lanes]) {
        self.step_with_mask(cells, None);
    }

    /// With a mask, each lane chooses between 90 and 150 for each cell of a hybrid automaton.
    #[inline(always)]
    pub fn step_with_mask(&self, cells: &mut [Lanes], mask: Option<&[Lanes]>) {
        if let Some(lockup) = self.automaton.spliced() {
            let mut matches = Lanes::ONES;
            for (index, &cell) in cells.iter().enumerate().skip(1) {
                matches = matches & (cell ^ Lanes::all(!lockup.get(index)));
            }
            cells[0] = cells[0] ^ matches;
        }
        self.disguise(cells);
        match (&self.rules, mask) {
            (Rules::Hybrid(rules), None) => self.sweep(
                cells,
                rules.iter(),
                #[inline(always)]
                |rule, [l, c, r]| l ^ r ^ c & Lanes::splat(rule[0]) ^ Lanes::splat(rule[1]),
            ),
            (Rules::Hybrid(rules), Some(mask)) => self.sweep(
                cells,
                rules.iter().zip(mask),
                #[inline(always)]
                |(rule, &is_150), [l, c, r]| l ^ r ^ c & is_150 ^ Lanes::splat(rule[1]),
            ),
            (Rules::Tables(tables), _) => self.sweep(
                cells,
                tables.iter(),
                #[inline(always)]
                |table, inputs| look_up(|row| Lanes::splat(table[row]), inputs),
            ),
        }
        self.disguise(cells);
    }

    /// Updates in place, keeping the old left neighbour in a register.
    #[inline(always)]
    fn sweep<R>(
        &self,
        cells: &mut [Lanes],
        mut rules: impl Iterator<Item = R>,
        apply: impl Fn(R, [Lanes; 3]) -> Lanes,
    ) {
        let last = cells.len() - 1;
        let end = |cell: Option<usize>| cell.map_or(Lanes::ZERO, |cell| cells[cell]);
        let mut left = end(self.automaton.neighbours(0)[0]);
        let after_last = end(self.automaton.neighbours(last)[2]);
        let mut centre = cells[0];
        for (index, rule) in (0..last).zip(&mut rules) {
            let right = cells[index + 1];
            cells[index] = apply(rule, [left, centre, right]);
            (left, centre) = (centre, right);
        }
        if let Some(rule) = rules.next() {
            cells[last] = apply(rule, [left, centre, after_last]);
        }
    }

    #[inline(always)]
    fn disguise(&self, cells: &mut [Lanes]) {
        for (cell, terms) in &self.injections {
            for term in terms {
                let mut product = Lanes::ONES;
                for &input in term {
                    product = product & cells[input];
                }
                cells[*cell] = cells[*cell] ^ product;
            }
        }
    }
}
