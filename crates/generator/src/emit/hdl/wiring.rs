//! Which cells each cell reads, worked out from the rule numbers alone.
//!
//! `ca` and `field` know this too, for the checker and the algebra. Calling them from here would
//! put a mistake of theirs on both sides of the proof.

use std::collections::BTreeSet;

use crate::automaton::binary::Boundary;
use crate::automaton::gfq::FieldRule;

/// An XOR of products. A product lists its cells, ascending; the empty one is 1.
pub type Products = BTreeSet<Vec<usize>>;

/// A cell's rule, over the cells that it really sees.
pub fn rule_products(rules: &[u8], boundary: Boundary, cell: usize) -> Products {
    let last = rules.len() - 1;
    let left = match (cell, boundary) {
        (0, Boundary::Null) => None,
        (0, Boundary::Intermediate) => Some(2),
        (0, Boundary::Periodic) => Some(last),
        _ => Some(cell - 1),
    };
    let right = match boundary {
        _ if cell < last => Some(cell + 1),
        Boundary::Null => None,
        Boundary::Intermediate => Some(last - 2),
        Boundary::Periodic => Some(0),
    };
    let mut products = Products::new();
    for chosen in 0..8u8 {
        // A product is present if the rule is 1 on an odd number of the rows within it.
        let ones = (0..8).filter(|row| row & !chosen == 0 && rules[cell] >> row & 1 == 1).count();
        let inputs = [(4, left), (2, Some(cell)), (1, right)].into_iter();
        let cells: Option<BTreeSet<_>> =
            inputs.filter(|(weight, _)| chosen & weight != 0).map(|(_, input)| input).collect();
        // With two cells in a ring, both neighbours are one cell, and equal products cancel.
        if ones % 2 == 1
            && let Some(product) = cells.map(Vec::from_iter)
            && !products.remove(&product)
        {
            products.insert(product);
        }
    }
    products
}

/// Over GF(q): each non-zero factor of a cell's rule, with the cell that it multiplies.
pub fn weighted_inputs(rules: &[FieldRule], cell: usize) -> Vec<(u8, usize)> {
    let [left, own, right] = rules[cell];
    let mut inputs = vec![(own, cell)];
    if cell > 0 {
        inputs.insert(0, (left, cell - 1));
    }
    if cell + 1 < rules.len() {
        inputs.push((right, cell + 1));
    }
    inputs.retain(|&(factor, _)| factor != 0);
    inputs
}
