//! Coppersmith's relations among the logarithms of small irreducibles.
//!
//! The field is taken modulo x^n + f with f of low degree. For h = ceil(n/4) and small A and B,
//! C = x^h A + B and its fourth power D = x^(4h-n) f A^4 + B^4 both have a degree near n/3. When
//! both split into small factors, 4 log C = log D is a linear relation.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::math::algebra::{Factor, Poly, Ring, factorize, is_irreducible, words};

/// Coefficients by index in the factor base, which sum with the logarithms to zero.
pub type Relation = Vec<(usize, i64)>;

/// The copy of the field in which the calculus works, with its factor base.
pub struct IndexField {
    pub modulus: Poly,
    /// x^h.
    pub shift: Poly,
    /// x^(4h) in the field.
    twist: Poly,
    /// The highest degree in the factor base.
    pub bound: usize,
    /// Every irreducible to that degree, ascending.
    pub base: Vec<Poly>,
}

impl IndexField {
    /// The field with the smallest factor base that yields enough relations, and those relations.
    pub fn with_relations(n: usize) -> Option<(Self, Vec<Relation>)> {
        // The base doubles with each degree, and so the solve grows eightfold: start low.
        ((n / 10 + 2).clamp(9, 13)..=15).find_map(|bound| {
            let field = Self::new(n, bound)?;
            field.relations().map(|relations| (field, relations))
        })
    }

    fn new(n: usize, bound: usize) -> Option<Self> {
        let candidates = (1..1 << 16).map(|f| &Poly::from_exponents([n]) + &Poly::from(f));
        let modulus = candidates.into_iter().find(is_irreducible)?;
        let h = n.div_ceil(4);
        let twist = Poly::from_exponents([4 * h]).div_rem(&modulus).1;
        let base = (2..2 << bound).map(Poly::from).filter(is_irreducible).collect();
        Some(Self { modulus, shift: Poly::from_exponents([h]), twist, bound, base })
    }

    /// C = x^h A + B, and D, its fourth power in the field. Squaring is linear here.
    pub fn pair(&self, a: &Poly, b: &Poly) -> [Poly; 2] {
        [&(&self.shift * a) + b, &(&self.twist * &a.pow(4)) + &b.pow(4)]
    }

    /// A quarter more relations than the base has members, if small A and B give that many.
    fn relations(&self) -> Option<Vec<Relation>> {
        let index: HashMap<_, _> =
            self.base.iter().enumerate().map(|(index, q)| (q, index)).collect();
        // q divides C when B = x^h A, and D when B = twist^(1/4) A, both modulo q.
        let roots = |q: &Poly| {
            let mut ring = Ring::new(q);
            let mut fourth_root = ring.residue(&self.twist);
            // Squaring d times is the identity modulo q, so 2d - 2 times undoes two squarings.
            (0..(2 * q.degree() - 2) % q.degree()).for_each(|_| ring.square(&mut fourth_root));
            (q.words()[0], [ring.residue(&self.shift)[0], fourth_root[0]])
        };
        let roots: Vec<_> = self.base.iter().map(roots).collect();
        let relation = |a: &Poly, b: Poly| -> Option<Relation> {
            // A common factor of A and B would only repeat the relation of a smaller pair.
            if !a.gcd(&b).is_one() {
                return None;
            }
            let [c, d] = self.pair(a, &b);
            if !is_smooth(&d, self.bound) || !is_smooth(&c, self.bound) {
                return None;
            }
            let terms = |side: &Poly, weight: i64| {
                factorize(side)
                    .into_iter()
                    .map(move |Factor { poly, multiplicity }| (poly, weight * multiplicity as i64))
            };
            terms(&c, 4)
                .chain(terms(&d, -1))
                .map(|(q, weight)| Some((*index.get(&q)?, weight)))
                .collect()
        };
        let mut relations = Vec::new();
        let wanted = self.base.len() * 5 / 4 + 20;
        // Small blocks of A stop soon after there are enough, in an order that threads keep.
        for block in (1..1u64 << self.bound).step_by(32) {
            let sieved = (block..block + 32).into_par_iter().flat_map_iter(|a| {
                let survivors = self.sieve(a, &roots);
                survivors.into_iter().filter_map(move |b| relation(&Poly::from(a), Poly::from(b)))
            });
            relations.par_extend(sieved);
            if relations.len() >= wanted {
                return Some(relations);
            }
        }
        None
    }

    /// The B for which the small factors of C and of D come close to their degrees. Repeated
    /// factors count once, which the slack allows for.
    fn sieve(&self, a: u64, roots: &[(u64, [u64; 2])]) -> Vec<u64> {
        const SLACK: usize = 5;
        let bits = self.bound as u32 + 1;
        let degree = a.ilog2() as usize;
        let mut found = vec![[0u8; 2]; 1 << bits];
        for &(q, roots) in roots {
            for (side, root) in roots.into_iter().enumerate() {
                // A times the root modulo q, bit by bit. `min` subtracts q when that lowers the degree.
                let horner = |sum: u64, bit| {
                    (sum << 1).min(sum << 1 ^ q) ^ root & words::mask(a >> bit & 1 == 1)
                };
                let mut b = (0..=degree).rev().fold(0, horner);
                // A Gray code visits every multiple of q in the range.
                for step in 1..=1u64 << (bits - q.ilog2()) {
                    let sum = &mut found[b as usize][side];
                    *sum = sum.saturating_add(q.ilog2() as u8);
                    b ^= q << step.trailing_zeros();
                }
            }
        }
        let is_promising = |&b: &u64| {
            let [c, d] = found[b as usize].map(|sum| usize::from(sum) + SLACK);
            c >= self.shift.degree() + degree
                && d >= (self.twist.degree() + 4 * degree).max(4 * b.ilog2() as usize)
        };
        (1..1 << bits).filter(is_promising).collect()
    }
}

/// Whether every factor that is not repeated has at most degree `bound`: then the polynomial
/// divides its derivative times the product of x^(2^i) + x over bound/2 < i <= bound.
pub fn is_smooth(p: &Poly, bound: usize) -> bool {
    if p.degree() <= bound {
        return !p.is_zero();
    }
    let mut ring = Ring::new(p);
    // x^(2^first) is still below the modulus's degree or at it, which saves those squarings.
    let first = (bound / 2).min(p.degree().ilog2() as usize);
    let mut power = ring.residue(&Poly::from_exponents([1 << first]));
    let mut product = ring.residue(&p.derivative());
    for i in first + 1..=bound {
        ring.square(&mut power);
        if i > bound / 2 {
            power[0] ^= 0b10;
            ring.multiply(&mut product, &power);
            power[0] ^= 0b10;
        }
    }
    words::bit_len(&product) == 0
}
