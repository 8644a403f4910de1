//! Baby and giant steps: logarithms known to be small, in a field of any size.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::math::algebra::{Poly, Ring};

/// Bounds up to 2 to this power take about a second.
pub const MAX_BOUNDED_LOG2: usize = 40;

/// Field elements and the numbers that go with them. It is keyed by a digest to stay small, so
/// the caller checks each hit in full. No entry is ever lost to a collision.
#[derive(Default)]
pub struct StepTable {
    first: HashMap<u64, u64>,
    collided: Vec<(u64, u64)>,
}

fn digest(residue: &[u64]) -> u64 {
    residue
        .iter()
        .fold(0, |all: u64, word| (all.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

impl StepTable {
    pub fn insert(&mut self, residue: &[u64], value: u64) {
        match self.first.entry(digest(residue)) {
            Entry::Vacant(slot) => drop(slot.insert(value)),
            Entry::Occupied(slot) => self.collided.push((*slot.key(), value)),
        }
    }

    pub fn candidates(&self, residue: &[u64]) -> Vec<u64> {
        let key = digest(residue);
        let Some(&first) = self.first.get(&key) else { return Vec::new() };
        let others = self.collided.iter().filter(|entry| entry.0 == key).map(|entry| entry.1);
        std::iter::once(first).chain(others).collect()
    }
}

/// Solves base^k = target for many targets, with k below a bound that is at most the base's order.
pub struct SmallLog {
    base: Vec<u64>,
    babies: StepTable,
    stride: u64,
    /// base^-stride.
    giant: Vec<u64>,
    bound: u64,
}

impl SmallLog {
    pub fn new(ring: &mut Ring, base: &[u64], bound: u64, targets: usize) -> Option<Self> {
        // The table is built once and the giant steps for each target, which this balances.
        let stride =
            (bound.saturating_mul(targets as u64).isqrt() + 1).min(bound.max(1)).min(1 << 20);
        let mut babies = StepTable::default();
        let mut power = ring.residue(&Poly::one());
        for exponent in 0..stride {
            babies.insert(&power, exponent);
            ring.multiply(&mut power, base);
        }
        let giant = ring.residue(&Poly::from_words(power).inverse_mod(ring.modulus())?);
        Some(Self { base: base.to_vec(), babies, stride, giant, bound })
    }

    pub fn solve(&self, ring: &mut Ring, target: &[u64]) -> Option<u64> {
        let mut rest = target.to_vec();
        for done in (0..self.bound).step_by(self.stride as usize) {
            for log in self.babies.candidates(&rest).into_iter().map(|baby| done + baby) {
                if log < self.bound && ring.pow(&self.base, &log.into()) == target {
                    return Some(log);
                }
            }
            ring.multiply(&mut rest, &self.giant);
        }
        None
    }
}

/// The least k below `bound` with x^k = `target` modulo the primitive `p`.
pub fn bounded_log(p: &Poly, target: &Poly, bound: u64) -> Option<u64> {
    let mut ring = Ring::new(p);
    let x = ring.residue(&Poly::x());
    let target = ring.residue(target);
    SmallLog::new(&mut ring, &x, bound, 1)?.solve(&mut ring, &target)
}
