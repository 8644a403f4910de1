//! The bit-sliced engine: one vector for each cell, 512 independent states at once.

use super::stepper::look_up;
use crate::automaton::binary::{Automaton, rule};
use crate::math::algebra::{Bits, words};
use crate::math::simd::{Backend, Kernel, LANES, Lanes, Vector};

enum Rules {
    /// 90, 150 and their complements: masks for reading the centre and for inverting.
    Hybrid(Vec<[u64; 2]>),
    /// Any rules: a mask for each row of the truth table.
    Tables(Vec<[u64; 8]>),
}

pub struct Engine {
    automaton: Automaton,
    rules: Rules,
    /// The cells that the first and the last cell see across the boundary.
    ends: Option<[usize; 2]>,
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
        let ends = automaton.neighbours(0)[0].zip(automaton.neighbours(automaton.width() - 1)[2]);
        Self { automaton: automaton.clone(), rules, ends: ends.map(Into::into), injections }
    }

    /// Puts up to 512 states into lanes.
    pub fn load(&self, backend: Backend, states: &[Bits]) -> Vec<Lanes> {
        assert!(states.len() <= LANES);
        let stride = self.automaton.width().div_ceil(64);
        let records: Vec<_> = states.iter().flat_map(|state| state.words()).copied().collect();
        let mut cells = vec![Lanes::ZERO; 64 * stride];
        backend.gather(&records, stride, &mut cells);
        cells.truncate(self.automaton.width());
        cells
    }

    /// With a mask, each lane chooses between 90 and 150 for each cell of a hybrid automaton.
    pub fn step(&self, backend: Backend, cells: &mut [Lanes], mask: Option<&[Lanes]>) {
        backend.run(Step { engine: self, cells, mask });
    }

    /// As [`Self::step`], inside a kernel.
    #[inline(always)]
    pub fn step_in<V: Vector>(&self, cells: &mut [Lanes], mask: Option<&[Lanes]>) {
        if let Some(lockup) = self.automaton.spliced() {
            let mut differs = V::splat(0);
            for (index, cell) in cells.iter().enumerate().skip(1) {
                differs = differs | (V::load(cell) ^ V::splat(words::mask(lockup.get(index))));
            }
            cells[0] = (V::load(&cells[0]) ^ differs.inverted()).store();
        }
        self.disguise::<V>(cells);
        match (&self.rules, mask) {
            (Rules::Hybrid(rules), None) => self.sweep::<V, _>(
                cells,
                rules.iter(),
                #[inline(always)]
                |rule, [l, c, r]| l ^ r ^ c & V::splat(rule[0]) ^ V::splat(rule[1]),
            ),
            (Rules::Hybrid(rules), Some(mask)) => self.sweep::<V, _>(
                cells,
                rules.iter().zip(mask),
                #[inline(always)]
                |(rule, is_150), [l, c, r]| l ^ r ^ c & V::load(is_150) ^ V::splat(rule[1]),
            ),
            (Rules::Tables(tables), _) => self.sweep::<V, _>(
                cells,
                tables.iter(),
                #[inline(always)]
                |table, inputs| {
                    look_up(
                        #[inline(always)]
                        |row| V::splat(table[row]),
                        inputs,
                    )
                },
            ),
        }
        self.disguise::<V>(cells);
    }

    /// Updates in place, keeping the old left neighbour in a register.
    #[inline(always)]
    fn sweep<V: Vector, R>(
        &self,
        cells: &mut [Lanes],
        mut rules: impl Iterator<Item = R>,
        apply: impl Fn(R, [V; 3]) -> V,
    ) {
        let last = cells.len() - 1;
        let (mut left, after_last) = match self.ends {
            Some([before_first, after_last]) => {
                (V::load(&cells[before_first]), V::load(&cells[after_last]))
            }
            None => (V::splat(0), V::splat(0)),
        };
        let mut centre = V::load(&cells[0]);
        for (index, rule) in (0..last).zip(&mut rules) {
            let right = V::load(&cells[index + 1]);
            cells[index] = apply(rule, [left, centre, right]).store();
            (left, centre) = (centre, right);
        }
        if let Some(rule) = rules.next() {
            cells[last] = apply(rule, [left, centre, after_last]).store();
        }
    }

    #[inline(always)]
    pub fn disguise<V: Vector>(&self, cells: &mut [Lanes]) {
        for (cell, terms) in &self.injections {
            for term in terms {
                let mut product = V::splat(!0);
                for &input in term {
                    product = product & V::load(&cells[input]);
                }
                cells[*cell] = (V::load(&cells[*cell]) ^ product).store();
            }
        }
    }
}

struct Step<'a> {
    engine: &'a Engine,
    cells: &'a mut [Lanes],
    mask: Option<&'a [Lanes]>,
}

impl Kernel for Step<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        self.engine.step_in::<V>(self.cells, self.mask);
    }
}
