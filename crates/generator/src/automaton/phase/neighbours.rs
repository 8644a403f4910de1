//! Whether sequences lie within some clocks of each other, without knowing their logarithms.

use num_bigint::BigUint;

use super::Phases;
use crate::math::algebra::{Poly, Ring, StepTable, all_ones};

/// Bounds the search for the closest pair, in words of arithmetic and in table entries.
const SEARCH_WORDS: usize = 1 << 23;
const MAX_ENTRIES: usize = 1 << 20;

/// Sequences that have been placed. Each is stored with its next `stride` advances, and a query
/// sweeps the whole `reach` in steps of `stride`.
pub(super) struct Placed {
    ring: Ring,
    reach: u64,
    stride: u64,
    /// x^stride and x^-reach.
    forward: Vec<u64>,
    back: Vec<u64>,
    table: StepTable,
    sequences: Vec<Vec<u64>>,
}

impl Placed {
    /// `reach` is at most the period.
    pub fn new(p: &Poly, reach: u64) -> Self {
        let mut ring = Ring::new(p);
        let stride = (2 * reach).isqrt().max(1);
        let forward = ring.power_of_x(&stride.into());
        let back = ring.power_of_x(&reach.into()).inverse_mod(p).unwrap_or_default();
        let forward = ring.residue(&forward);
        let back = ring.residue(&back);
        Self {
            ring,
            reach,
            stride,
            forward,
            back,
            table: StepTable::default(),
            sequences: Vec::new(),
        }
    }

    pub fn place(&mut self, sequence: &Poly) {
        let mut advanced = self.ring.residue(sequence);
        self.sequences.push(advanced.clone());
        for clocks in 0..self.stride {
            self.table.insert(&advanced, (self.sequences.len() as u64 - 1) * self.stride + clocks);
            self.ring.multiply_by_x(&mut advanced);
        }
    }

    /// The distance to the nearest placed sequence, and its index, if that is below the reach.
    pub fn nearest(&mut self, sequence: &Poly) -> Option<(u64, usize)> {
        let sequence = self.ring.residue(sequence);
        let mut probe = sequence.clone();
        self.ring.multiply(&mut probe, &self.back);
        let mut found = Vec::new();
        for swept in (0..2 * self.reach + self.stride).step_by(self.stride as usize) {
            for entry in self.table.candidates(&probe) {
                let index = (entry / self.stride) as usize;
                let theirs = entry % self.stride + self.reach;
                let pair = [&sequence, &self.sequences[index]];
                let (behind, ahead) =
                    if swept >= theirs { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
                let distance = swept.abs_diff(theirs);
                let mut moved = self.ring.power_of_x(&distance.into()).padded(sequence.len());
                self.ring.multiply(&mut moved, behind);
                found.extend(
                    (distance < self.reach && moved == *ahead).then_some((distance, index)),
                );
            }
            self.ring.multiply(&mut probe, &self.forward);
        }
        found.into_iter().min()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Closest {
    Pair {
        cells: [usize; 2],
        clocks: BigUint,
    },
    /// No two cells are fewer clocks apart than this.
    AtLeast(u64),
}

impl Closest {
    pub fn of_delays(delays: &[BigUint]) -> Self {
        let period = all_ones(delays.len());
        let pairs = (1..delays.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        let apart = |[a, b]: [usize; 2]| {
            let forward = (&period + &delays[a] - &delays[b]) % &period;
            ((&period - &forward).min(forward), [a, b])
        };
        pairs
            .map(apart)
            .min()
            .map_or(Self::AtLeast(0), |(clocks, cells)| Self::Pair { cells, clocks })
    }
}

impl Phases<'_> {
    /// Searches ever further, as far as a few seconds allow.
    pub fn closest(&self) -> Closest {
        let n = self.cells.len();
        let stride = (SEARCH_WORDS / n.div_ceil(64)).min(MAX_ENTRIES) / n;
        let furthest = (stride as u64).pow(2).next_power_of_two() / 2;
        let furthest = furthest.min(u64::try_from(all_ones(n)).unwrap_or(u64::MAX));
        for reach in [(furthest >> 20).max(2), (furthest >> 10).max(2), furthest] {
            let mut placed = Placed::new(self.polynomial, reach);
            let nearest = |(cell, sequence)| {
                let found = placed.nearest(sequence).map(|(clocks, other)| (clocks, [other, cell]));
                placed.place(sequence);
                found
            };
            if let Some((clocks, cells)) = self.cells.iter().enumerate().filter_map(nearest).min() {
                return Closest::Pair { cells, clocks: clocks.into() };
            }
        }
        Closest::AtLeast(furthest)
    }
}
