//! Searches for maximal automata.

mod balanced;
pub mod census;
mod driver;
mod min_cost;
pub mod nonlinear;
pub mod polynomials;
pub mod strategy;

pub use balanced::balanced;
pub use driver::{Budget, Ending, Shard, in_order};
pub use min_cost::{combinations, is_first_of_mirrors, min_cost, min_cost_within};
use mlca_base::error::{Error, Result};
use rayon::prelude::*;

use crate::math::algebra::{Bits, FactorTable, Poly, Primitivity, primitivity};

/// The polynomial of the null-boundary automaton that has rule 150 where `mask` is set.
pub fn polynomial_of(mask: &Bits) -> Poly {
    Poly::continuant((0..mask.width()).map(|cell| (mask.get(cell), true)))
}

pub fn require_factored(q: u8, width: usize, table: &FactorTable) -> Result<()> {
    if table.is_complete(q.into(), width) {
        return Ok(());
    }
    // Over GF(q) each try could take a search for factors.
    let nearest = (1..)
        .flat_map(|d| [width - d, width + d])
        .take_while(|_| q == 2)
        .find(|&n| table.is_complete(2, n));
    let other = nearest.map_or("another width".to_owned(), |n| format!("a width such as {n}"));
    Err(Error::unestablished(
        format!(
            "{q}^{width} - 1 is not factored, so no {width}-cell automaton can be proved maximal"
        ),
        format!("use {other}, or supply the factors with --factors"),
    ))
}

pub fn is_primitive(p: &Poly, table: &FactorTable) -> bool {
    primitivity(p, table) == Primitivity::Primitive
}

/// The first candidate whose polynomial is primitive. Batches are tested in parallel, and the
/// order still decides.
fn first_maximal<T: Send>(
    mut candidates: impl Iterator<Item = (T, Poly)>,
    width: usize,
    table: &FactorTable,
) -> Result<T> {
    let is_maximal = |(_, p): &(T, Poly)| is_primitive(p, table);
    let found = if width <= 128 {
        candidates.find(is_maximal)
    } else {
        let batches = std::iter::repeat_with(|| Vec::from_iter(candidates.by_ref().take(128)));
        batches
            .take_while(|batch| !batch.is_empty())
            .find_map(|batch| batch.into_par_iter().with_max_len(1).find_first(is_maximal))
    };
    found
        .map(|(candidate, _)| candidate)
        .ok_or_else(|| Error::internal("no candidate of this width is maximal"))
}
