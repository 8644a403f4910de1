//! The maximal automaton with the fewest rule-150 cells.

use super::{first_maximal, require_factored};
use crate::algebra::{Bits, FactorTable};
use crate::error::Result;

/// Among the cheapest, the first by ascending positions.
pub fn min_cost(width: usize, table: &FactorTable) -> Result<Bits> {
    require_factored(width, table)?;
    let choices = (1..=width).flat_map(|count| combinations(width, count));
    // A mirror image that comes earlier has been tried already.
    let masks = choices
        .filter(|cells| cells.iter().copied().le(cells.iter().rev().map(|cell| width - 1 - cell)))
        .map(|cells| Bits::from_fn(width, |cell| cells.contains(&cell)));
    first_maximal(masks, table)
}

/// Every ascending choice of `count` numbers below `n`, in lexicographic order.
pub fn combinations(n: usize, count: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors((count <= n).then(|| Vec::from_iter(0..count)), move |previous| {
        let moved = (0..count).rfind(|&index| previous[index] + count - index < n)?;
        Some(previous[..moved].iter().copied().chain(previous[moved] + 1..).take(count).collect())
    })
}
