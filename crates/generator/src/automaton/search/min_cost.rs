//! The maximal automaton with the fewest rule-150 cells.

use mlca_base::error::Result;

use super::{Budget, first_maximal, is_primitive, polynomial_of, require_factored};
use crate::math::algebra::{Bits, FactorTable, MAX_SMALL_DEGREE, Poly, Remainders, SmallFactors};
use crate::math::simd::{Backend, Kernel, Vector};

/// Among the cheapest, the first by ascending positions. This uses all cores on one width.
pub fn min_cost(width: usize, table: &FactorTable) -> Result<Bits> {
    require_factored(2, width, table)?;
    first_maximal(candidates(width), width, table)
}

/// As [`min_cost`], on one core, for a width whose factors are known.
pub fn min_cost_within(width: usize, table: &FactorTable, budget: &Budget) -> Option<Bits> {
    let mut in_time = candidates(width).take_while(|_| !budget.is_spent());
    in_time.find(|(_, p)| is_primitive(p, table)).map(|(mask, _)| mask)
}

/// Masks in the order of the search, each with its polynomial, but for those with a small factor.
fn candidates(width: usize) -> impl Iterator<Item = (Bits, Poly)> {
    (0..width).flat_map(move |count| combinations(width, count)).flat_map(move |earlier| {
        let lasts = Backend::current().run(Sieve { width, earlier: &earlier });
        let choices = lasts.into_iter().map(move |last| [&earlier[..], &[last]].concat());
        choices.filter(move |cells| is_first_of_mirrors(cells, width)).map(move |cells| {
            let mut mask = Bits::zero(width);
            cells.into_iter().for_each(|cell| mask.flip(cell));
            let polynomial = polynomial_of(&mask);
            (mask, polynomial)
        })
    })
}

/// Finds the places for one more rule 150, after the earlier ones, that leave no small factor.
///
/// Turning cell j from 90 to 150 adds the product of the polynomials on its two sides. Both obey
/// the recurrence of rule 90, so the whole obeys P(j) = (x^2 + 1) (P(j-1) + P(j-2)) + P(j-3).
struct Sieve<'a> {
    width: usize,
    earlier: &'a [usize],
}

impl Sieve<'_> {
    #[inline(always)]
    fn continuant<V: Vector>(&self, factors: &SmallFactors, last: usize) -> Remainders<V> {
        let mut older = Remainders::zero();
        let mut newer = factors.one();
        for cell in 0..self.width {
            let next = factors.times_x(newer).plus(older);
            let is_150 = cell == last || self.earlier.contains(&cell);
            (older, newer) = (newer, if is_150 { next.plus(newer) } else { next });
        }
        newer
    }
}

impl Kernel for Sieve<'_> {
    type Output = Vec<usize>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Vec<usize> {
        let first = self.earlier.last().map_or(0, |last| last + 1);
        let factors = SmallFactors::get();
        let mut recent = [Remainders::<V>::zero(); 3];
        let mut survivors = Vec::new();
        for last in first..self.width {
            let polynomial = if last < first + 3 {
                self.continuant(factors, last)
            } else {
                let sum = recent[1].plus(recent[2]);
                factors.times_x(factors.times_x(sum)).plus(sum).plus(recent[0])
            };
            recent = [recent[1], recent[2], polynomial];
            // A short polynomial may be one of the divisors itself.
            if self.width <= MAX_SMALL_DEGREE || !polynomial.has_zero() {
                survivors.push(last);
            }
        }
        survivors
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::algebra::is_irreducible;

    #[test]
    fn the_sieve_drops_what_trial_division_does_on_every_back_end() {
        let divisors = Vec::from_iter((2..).map(Poly::from).filter(is_irreducible).take(512));
        let mut kept = 0;
        for (width, earlier) in [(13, &[][..]), (64, &[0]), (97, &[5, 6]), (200, &[]), (40, &[37])]
        {
            let has_no_factor = |&last: &usize| {
                let mask = Bits::from_fn(width, |cell| cell == last || earlier.contains(&cell));
                let p = polynomial_of(&mask);
                divisors.iter().all(|divisor| !p.div_rem(divisor).1.is_zero())
            };
            let first = earlier.last().map_or(0, |last| last + 1);
            let expected = Vec::from_iter((first..width).filter(has_no_factor));
            for backend in Backend::available() {
                assert_eq!(backend.run(Sieve { width, earlier }), expected, "{width} {backend:?}");
            }
            kept += expected.len();
        }
        assert!((10..100).contains(&kept), "{kept}");
    }
}
