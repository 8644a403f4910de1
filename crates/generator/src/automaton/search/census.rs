//! Every 90/150 automaton of a width, and counts over them.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::polynomial_of;
use crate::math::algebra::{Bits, FactorTable, Primitivity, primitivity};

/// Rule strings in one unit of work.
const UNIT_LOG2: usize = 12;
pub const MAX_ENUMERATED_WIDTH: usize = 63;
/// Concatenations keep a verdict for every narrower automaton.
pub const MAX_CONCATENATED_WIDTH: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Census {
    /// Reducible, irreducible and primitive, by the count of rule-150 cells
    Weights,
    /// Irreducible conjugate pairs, by how many of the two are maximal
    Conjugates,
    /// How often two irreducible automata side by side are irreducible or maximal
    Concatenations,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    Reducible,
    Irreducible,
    Primitive,
}

/// Counts, by the leading columns of their row. Tallies of separate units add up.
pub type Tally = BTreeMap<[usize; 2], [u64; 4]>;

/// Rule strings as numbers with cell 0 most significant, so that they ascend as text does.
pub fn units(width: usize) -> impl ExactSizeIterator<Item = Range<u64>> + Send {
    let size = width.min(UNIT_LOG2);
    (0..1usize << (width - size)).map(move |unit| (unit as u64) << size..(unit as u64 + 1) << size)
}

pub fn mask(width: usize, string: u64) -> Bits {
    Bits::from_words(width, vec![string.reverse_bits() >> (64 - width)])
}

fn grade(width: usize, string: u64, table: &FactorTable) -> Grade {
    match primitivity(&polynomial_of(&mask(width, string)), table) {
        Primitivity::Primitive => Grade::Primitive,
        Primitivity::Reducible => Grade::Reducible,
        Primitivity::Imprimitive(_) | Primitivity::Undecided => Grade::Irreducible,
    }
}

pub struct Counter<'a> {
    census: Census,
    width: usize,
    table: &'a FactorTable,
    /// For concatenations: the grade of every automaton of each smaller width.
    parts: Vec<Vec<Grade>>,
}

impl<'a> Counter<'a> {
    pub fn new(census: Census, width: usize, table: &'a FactorTable) -> Self {
        let graded = |part: usize| match part {
            2.. if census == Census::Concatenations => {
                (0..1 << part).into_par_iter().map(|s| grade(part, s, table)).collect()
            }
            _ => Vec::new(),
        };
        Self { census, width, table, parts: (0..width - 1).map(graded).collect() }
    }

    pub fn count(&self, strings: Range<u64>) -> Tally {
        let width = self.width;
        let mut tally = Tally::new();
        let mut add = |row, counts: [bool; 4]| {
            tally
                .entry(row)
                .or_insert([0; 4])
                .iter_mut()
                .zip(counts)
                .for_each(|(sum, one)| *sum += u64::from(one));
        };
        for string in strings {
            let own = grade(width, string, self.table);
            let usual =
                [true, own == Grade::Reducible, own >= Grade::Irreducible, own == Grade::Primitive];
            let weight = string.count_ones() as usize;
            let conjugate = string ^ ((1 << width) - 1);
            match self.census {
                Census::Weights => add([weight, 0], usual),
                Census::Conjugates if own == Grade::Reducible || string > conjugate => {}
                Census::Conjugates => {
                    let pair = [own, grade(width, conjugate, self.table)];
                    let maximal = pair.iter().filter(|&&grade| grade == Grade::Primitive).count();
                    add(
                        [weight.min(width - weight), 0],
                        [true, maximal == 2, maximal == 1, maximal == 0],
                    );
                }
                Census::Concatenations => {
                    for (left, right) in (2..width - 1).map(|left| (left, width - left)) {
                        let parts = [
                            self.parts[left][(string >> right) as usize],
                            self.parts[right][string as usize % (1 << right)],
                        ];
                        if !parts.contains(&Grade::Reducible) {
                            add(
                                [
                                    left,
                                    parts
                                        .iter()
                                        .filter(|&&grade| grade == Grade::Primitive)
                                        .count(),
                                ],
                                usual,
                            );
                        }
                    }
                }
            }
        }
        tally
    }
}
