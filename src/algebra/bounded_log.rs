//! Discrete logarithms known to be small, in a field of any size.

use std::collections::HashMap;

use super::{Poly, Ring};

/// Bounds up to 2 to this power take about a second.
pub const MAX_BOUNDED_LOG2: usize = 40;

/// The least k below `bound` with x^k = `target` modulo `p`, by baby and giant steps.
pub fn bounded_log(p: &Poly, target: &Poly, bound: u64) -> Option<u64> {
    let mut ring = Ring::new(p);
    let (target, stride) = (target.div_rem(p).1, bound.isqrt() + 1);
    if target.is_one() {
        return (bound > 0).then_some(0);
    }
    // Keyed by a digest to keep the table small, so a hit is checked in full.
    let digest = |residue: &[u64]| {
        residue.iter().fold(0u128, |all, &word| {
            (all.rotate_left(29) ^ u128::from(word))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835)
        })
    };
    let mut baby_steps = HashMap::with_capacity(stride as usize);
    let mut baby = ring.residue(&target);
    for j in 0..stride {
        baby_steps.insert(digest(&baby), j);
        ring.multiply_by_x(&mut baby);
    }
    let giant_step = ring.power_of_x(&stride.into()).padded(baby.len());
    let mut giant = giant_step.clone();
    for i in 1..=stride {
        if let Some(k) = baby_steps.get(&digest(&giant)).map(|j| i * stride - j)
            && ring.power_of_x(&k.into()) == target
        {
            return (k < bound).then_some(k);
        }
        ring.multiply(&mut giant, &giant_step);
    }
    None
}
