//! Searches for maximal automata.

mod balanced;
mod min_cost;

use rayon::prelude::*;

use crate::algebra::{Bits, FactorTable, Poly, Primitivity, primitivity};
use crate::error::{Error, Result};
pub use balanced::balanced;
pub use min_cost::min_cost;

/// The polynomial of the null-boundary automaton that has rule 150 where `mask` is set.
pub fn polynomial_of(mask: &Bits) -> Poly {
    Poly::continuant((0..mask.width()).map(|cell| (mask.get(cell), true)))
}

pub fn require_factored(width: usize, table: &FactorTable) -> Result<()> {
    if table.is_complete(2, width) {
        return Ok(());
    }
    let nearest = (1..).flat_map(|d| [width - d, width + d]).find(|&n| table.is_complete(2, n));
    Err(Error::unestablished(
        format!(
            "2^{width} - 1 is not factored, so no {width}-cell automaton can be proved maximal"
        ),
        format!(
            "use a width such as {}, or supply the factors with --factors",
            nearest.unwrap_or(2)
        ),
    ))
}

/// The first maximal mask. Batches are tested in parallel, and the order still decides.
fn first_maximal(mut masks: impl Iterator<Item = Bits>, table: &FactorTable) -> Result<Bits> {
    let is_maximal =
        |mask: &Bits| primitivity(&polynomial_of(mask), table) == Primitivity::Primitive;
    loop {
        let batch: Vec<_> = masks.by_ref().take(128).collect();
        let found = match batch.first().map(Bits::width) {
            None => return Err(Error::internal("no candidate of this width is maximal")),
            Some(..=128) => batch.into_iter().find(is_maximal),
            Some(_) => batch.into_par_iter().with_max_len(1).find_first(is_maximal),
        };
        if let Some(mask) = found {
            return Ok(mask);
        }
    }
}
