//! The maximal automaton with the fewest rule-150 cells.

use super::{Budget, first_maximal, is_primitive, require_factored};
use crate::error::Result;
use crate::math::algebra::{Bits, FactorTable, Poly};

/// Among the cheapest, the first by ascending positions. This uses all cores on one width.
pub fn min_cost(width: usize, table: &FactorTable) -> Result<Bits> {
    require_factored(2, width, table)?;
    first_maximal(candidates(width), width, table).map(|cells| mask(width, &cells))
}

/// As [`min_cost`], on one core, for a width whose factors are known.
pub fn min_cost_within(width: usize, table: &FactorTable, budget: &Budget) -> Option<Bits> {
    let mut in_time = candidates(width).take_while(|_| !budget.is_spent());
    in_time.find(|(_, p)| is_primitive(p, table)).map(|(cells, _)| mask(width, &cells))
}

fn mask(width: usize, cells: &[usize]) -> Bits {
    Bits::from_fn(width, |cell| cells.contains(&cell))
}

/// Positions of rule 150 in the order of the search, each with its polynomial.
///
/// Turning cell j from 90 to 150 adds the product of the polynomials on its two sides. So all
/// choices of the last position cost one recurrence step and one multiplication each.
fn candidates(width: usize) -> impl Iterator<Item = (Vec<usize>, Poly)> {
    let prefixes = move |cells: &[usize]| {
        let mut polys = vec![Poly::one()];
        for cell in 0..width {
            let own = &polys[cell] * &Poly::from(0b10 | u64::from(cells.contains(&cell)));
            polys.push(if cell == 0 { own } else { &own + &polys[cell - 1] });
        }
        polys
    };
    let all_90 = std::rc::Rc::new(prefixes(&[]));
    (0..width).flat_map(move |count| combinations(width, count)).flat_map(move |earlier| {
        let (all_90, left) = (all_90.clone(), prefixes(&earlier));
        (earlier.last().map_or(0, |last| last + 1)..width).filter_map(move |last| {
            let cells = [&earlier[..], &[last]].concat();
            is_first_of_mirrors(&cells, width)
                .then(|| (cells, &left[width] + &(&left[last] * &all_90[width - 1 - last])))
        })
    })
}

/// False if the mirror image of these positions comes earlier, and so has been tried already.
pub fn is_first_of_mirrors(cells: &[usize], width: usize) -> bool {
    cells.iter().copied().le(cells.iter().rev().map(|cell| width - 1 - cell))
}

/// Every ascending choice of `count` numbers below `n`, in lexicographic order.
pub fn combinations(n: usize, count: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors((count <= n).then(|| Vec::from_iter(0..count)), move |previous| {
        let moved = (0..count).rfind(|&index| previous[index] + count - index < n)?;
        Some(previous[..moved].iter().copied().chain(previous[moved] + 1..).take(count).collect())
    })
}
