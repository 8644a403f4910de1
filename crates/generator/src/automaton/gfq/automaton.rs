//! The automaton and its model.

use num_bigint::BigUint;

use crate::math::algebra::Bits;
use crate::math::algebra::gfq::{Field, FieldPoly, FieldRing};

/// (a, d, b): the next value of cell i is a x[i-1] + d x[i] + b x[i+1].
pub type FieldRule = [u8; 3];

/// The boundary is null, so the first a and the last b have no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldAutomaton {
    pub field: Field,
    pub rules: Vec<FieldRule>,
}

impl FieldAutomaton {
    pub fn width(&self) -> usize {
        self.rules.len()
    }

    /// Each rule as `--rules` reads it.
    pub fn rule_texts(&self) -> Vec<String> {
        self.rules.iter().map(|[a, d, b]| format!("({a},{d},{b})")).collect()
    }

    pub fn mirror(&self) -> Self {
        Self {
            field: self.field,
            rules: self.rules.iter().rev().map(|&[a, d, b]| [b, d, a]).collect(),
        }
    }

    /// The cells that a cell reads, each with its non-zero coefficient.
    pub fn terms(&self, cell: usize) -> impl Iterator<Item = (usize, u8)> {
        let inputs =
            [cell.checked_sub(1), Some(cell), Some(cell + 1).filter(|&right| right < self.width())];
        inputs
            .into_iter()
            .zip(self.rules[cell])
            .filter(|&(_, factor)| factor != 0)
            .filter_map(|(input, factor)| Some((input?, factor)))
    }

    /// The sum of the coefficients that have an effect.
    pub fn cost(&self) -> usize {
        (0..self.width()).flat_map(|cell| self.terms(cell)).map(|term| usize::from(term.1)).sum()
    }

    /// The rows of T.
    pub fn matrix(&self) -> Vec<Vec<u8>> {
        let row = |cell| {
            let mut row = vec![0; self.width()];
            self.terms(cell).for_each(|(column, factor)| row[column] = factor);
            row
        };
        (0..self.width()).map(row).collect()
    }

    /// The polynomials of all the cells and of all but the last:
    /// D(k) = (x - d(k)) D(k-1) - a(k) b(k-1) D(k-2).
    pub fn continuants(&self) -> [FieldPoly; 2] {
        let field = self.field;
        let length = self.width() + 1;
        let mut older = vec![0; length];
        let mut newer = vec![0; length];
        let mut previous_b = 0;
        newer[0] = 1;
        for (cell, &[a, d, b]) in self.rules.iter().enumerate() {
            let coupling = u32::from(field.neg(field.mul(a, previous_b)));
            let diagonal = u32::from(field.neg(d));
            let mut below = 0;
            for (older, &newer) in older[..cell + 2].iter_mut().zip(&newer) {
                *older = field
                    .reduce(coupling * u32::from(*older) + diagonal * u32::from(newer) + below);
                below = newer.into();
            }
            std::mem::swap(&mut older, &mut newer);
            previous_b = b;
        }
        [newer, older].map(|coefficients| FieldPoly::new(field, coefficients))
    }

    pub fn characteristic(&self) -> FieldPoly {
        let [whole, _] = self.continuants();
        whole
    }

    pub fn step(&self, cells: &[u8]) -> Vec<u8> {
        let sum = |cell| {
            self.terms(cell)
                .map(|(input, factor)| u32::from(factor) * u32::from(cells[input]))
                .sum()
        };
        (0..self.width()).map(|cell| self.field.reduce(sum(cell))).collect()
    }

    /// The polynomial that, applied by [`Self::combine`], takes so many steps.
    pub fn leap(&self, steps: &BigUint) -> FieldPoly {
        FieldRing(&self.characteristic()).pow(&FieldPoly::x(self.field), steps)
    }

    /// poly(T) times the state.
    pub fn combine(&self, poly: &FieldPoly, cells: &[u8]) -> Vec<u8> {
        let mut sum = vec![0; self.width()];
        let mut cells = cells.to_vec();
        for &factor in poly.coefficients() {
            self.field.add_multiple(&mut sum, factor, &cells);
            cells = self.step(&cells);
        }
        sum
    }

    /// The value of the port `state`.
    pub fn pack(&self, cells: &[u8]) -> Bits {
        let bits = self.field.bits();
        Bits::from_fn(bits * cells.len(), |bit| cells[bit / bits] >> (bit % bits) & 1 == 1)
    }

    /// The code in each cell, which may be an unused one.
    pub fn unpack(&self, state: &Bits) -> Vec<u8> {
        let bits = self.field.bits();
        (0..self.width())
            .map(|cell| {
                (0..bits).map(|bit| u8::from(state.get(bits * cell + bit)) << bit).sum::<u8>()
            })
            .collect()
    }
}
