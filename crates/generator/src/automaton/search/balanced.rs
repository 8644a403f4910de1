//! The automaton that `--width` picks. The order is a promise to users and must never change.

use mlca_base::error::Result;

use super::{first_maximal, polynomial_of, require_factored};
use crate::math::algebra::{Bits, FactorTable};
use crate::math::random::SplitMix64;

/// Masks are drawn from SplitMix64 seeded with the width, ceil(width / 64) words each, lowest
/// cells first. The first maximal one with at most two more of one rule than of the other wins.
pub fn balanced(width: usize, table: &FactorTable) -> Result<Bits> {
    require_factored(2, width, table)?;
    let mut random = SplitMix64::new(width as u64);
    let masks =
        std::iter::repeat_with(|| Bits::from_words(width, random.words(width.div_ceil(64))));
    let balanced = masks.filter(|mask| (2 * mask.count_ones()).abs_diff(width) <= 2);
    first_maximal(balanced.map(|mask| (mask.clone(), polynomial_of(&mask))), width, table)
}
