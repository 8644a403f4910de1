//! The matrix T of a linear or complemented automaton, and det(xI - T).

use std::ops::Range;

use super::{Automaton, Boundary, Class, rule};
use crate::math::algebra::{Bits, Poly};

impl Automaton {
    /// The rows of T, for linear or complemented rules.
    pub fn matrix(&self) -> Vec<Bits> {
        let entry =
            |row, column| self.neighbours(row).contains(&Some(column)) && self.entry(row, column);
        (0..self.width())
            .map(|row| Bits::from_fn(self.width(), |column| entry(row, column)))
            .collect()
    }

    /// Whether the rule of cell `row` has cell `column` as a linear term.
    pub fn entry(&self, row: usize, column: usize) -> bool {
        let coefficients = self.coefficients(row);
        (self.neighbours(row).into_iter().zip([rule::LEFT, rule::CENTRE, rule::RIGHT]))
            .any(|(neighbour, term)| neighbour == Some(column) && coefficients & term != 0)
    }

    /// The cells whose rule is inverted: where the zero state goes.
    pub fn inversion(&self) -> Bits {
        Bits::from_fn(self.width(), |cell| self.coefficients(cell) & rule::CONSTANT != 0)
    }

    /// The base with every inversion removed, so that one step multiplies by T.
    pub fn linear_part(&self) -> Self {
        let mut linear = self.base();
        self.inversion().ones().for_each(|cell| linear.complement(cell));
        linear
    }

    /// The characteristic polynomial of the base. `None` if a rule is non-linear.
    ///
    /// A determinant sums over the ways to cover the cells with cycles of dependencies. The
    /// tridiagonal part gives a continuant, and each boundary adds a few longer cycles.
    pub fn characteristic(&self) -> Option<Poly> {
        if let (Some(mask), Boundary::Null) = (self.hybrid_mask(), self.boundary()) {
            return Some(Poly::continuant((0..mask.width()).map(|cell| (mask.get(cell), true))));
        }
        if self.rule_class() == Class::NonLinear {
            return None;
        }
        let n = self.width();
        let mut determinant = self.continuant(0..n);
        let mut add = |cycles: &[&[usize]], rest: Range<usize>| {
            if cycles.iter().all(|cycle| self.has_cycle(cycle)) {
                determinant = &determinant + &self.continuant(rest);
            }
        };
        match self.boundary() {
            Boundary::Periodic if n > 2 => {
                add(&[&[0, n - 1]], 1..n - 1);
                add(&[&Vec::from_iter(0..n)], 0..0);
                add(&[&Vec::from_iter((0..n).rev())], 0..0);
            }
            Boundary::Intermediate => {
                let first = [0, 2, 1];
                let last = [n - 1, n - 3, n - 2];
                add(&[&first], 3..n);
                add(&[&last], 0..n - 3);
                match n {
                    3 => add(&[&[0, 2]], 1..2),
                    4 => add(&[&[0, 2, 3, 1]], 0..0),
                    5 => {}
                    _ => add(&[&first, &last], 3..n - 3),
                }
            }
            Boundary::Null | Boundary::Periodic => {}
        }
        Some(determinant)
    }

    fn has_cycle(&self, cells: &[usize]) -> bool {
        cells.iter().zip(cells.iter().cycle().skip(1)).all(|(&from, &to)| self.entry(from, to))
    }

    fn continuant(&self, cells: Range<usize>) -> Poly {
        let coupled = |cell| cell > cells.start && self.has_cycle(&[cell - 1, cell]);
        Poly::continuant(cells.clone().map(|cell| (self.entry(cell, cell), coupled(cell))))
    }
}
