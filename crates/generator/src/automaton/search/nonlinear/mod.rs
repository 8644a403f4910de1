//! Maximal automata with one non-linear three-neighbour rule among rules 90 and 150.
//!
//! About one candidate in 2^(n-1) is maximal, and a walk takes about 2^(n-1) steps to reject one.
//! So candidates are built reversible, sieved for short cycles by algebra, and only then walked,
//! 512 different ones at a time.

mod race;
mod sieve;

use super::Budget;
use super::polynomials::permute;
use crate::automaton::binary::{Automaton, Boundary, rule};
use crate::math::algebra::Bits;
use crate::math::simd::Backend;

pub const NONLINEAR_WIDTHS: std::ops::RangeInclusive<usize> = 3..=30;
/// Linear automata in one unit of work: enough that its survivors fill the lanes many times over.
const UNIT_LOG2: usize = 17;

/// A 90/150 mask, and what is XORed onto the rule of one cell.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    mask: u32,
    /// A truth table, numbered as a rule is.
    extra: u8,
}

/// One cell to replace, in a block of masks that are taken in a fixed shuffled order.
pub struct Unit {
    width: usize,
    cell: usize,
    block: u64,
}

/// Cells past the middle would only give mirror images.
pub fn units(width: usize) -> impl ExactSizeIterator<Item = Unit> + Send {
    let cells = (width - 1) / 2;
    (0..cells << width.saturating_sub(UNIT_LOG2)).map(move |unit| Unit {
        width,
        cell: 1 + unit % cells,
        block: (unit / cells) as u64,
    })
}

impl Unit {
    /// The maximal automata in this unit, in the order of their rules.
    pub fn search(&self, budget: &Budget) -> Option<Vec<Automaton>> {
        let size = self.width.min(UNIT_LOG2);
        let mut survivors = Vec::new();
        for index in self.block << size..(self.block + 1) << size {
            sieve::add_survivors(
                self.width,
                self.cell,
                permute(index, self.width, 0) as u32,
                &mut survivors,
            );
            if index % 256 == 0 && budget.is_spent() {
                return None;
            }
        }
        let winners = race::winners(Backend::current(), self.width, self.cell, &survivors, budget)?;
        let mut rules: Vec<_> =
            winners.iter().map(|winner| winner.rules(self.width, self.cell)).collect();
        rules.sort();
        rules.dedup();
        rules.into_iter().map(|rules| Automaton::new(rules, Boundary::Null).ok()).collect()
    }
}

impl Candidate {
    fn rules(self, width: usize, cell: usize) -> Vec<u8> {
        let mut rules: Vec<_> =
            Bits::from_words(width, vec![self.mask.into()]).iter().map(rule::hybrid).collect();
        rules[cell] ^= self.extra;
        rules
    }
}

#[cfg(test)]
mod tests {
    use mlca_base::progress::Silent;

    use super::*;
    use crate::automaton::binary::Class;
    use crate::automaton::model::walk_serially;

    #[test]
    fn the_search_finds_what_walking_every_rule_finds() {
        for width in 4..=8 {
            let mut expected = Vec::new();
            for (cell, mask, extra) in (1..=(width - 1) / 2)
                .flat_map(|c| (0..1 << width).flat_map(move |m| (0..=255).map(move |e| (c, m, e))))
            {
                let automaton =
                    Automaton::new(Candidate { mask, extra }.rules(width, cell), Boundary::Null)
                        .unwrap();
                let period =
                    |seed| walk_serially(&automaton, &Bits::unit(width, seed), 1 << width, &Silent);
                if automaton.class() == Class::NonLinear
                    && period(0).max(period(1)) == Some((1 << width) - 1)
                {
                    expected.push(automaton.rules().to_vec());
                }
            }
            let found = units(width).flat_map(|unit| unit.search(&Budget::default()).unwrap());
            let found = std::collections::BTreeSet::from_iter(
                found.map(|automaton| automaton.rules().to_vec()),
            );
            assert!(!found.is_empty());
            assert_eq!(found, expected.into_iter().collect(), "{width}");
        }
    }
}
