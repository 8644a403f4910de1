//! From the factor base to any element: write it as a quotient of polynomials with medium factors,
//! then write each medium factor with smaller ones.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

use mlca_base::progress::Task;
use num_bigint::BigUint;
use num_modular::Reducer;
use rayon::prelude::*;

use super::isomorphism::Isomorphism;
use super::relations::{IndexField, is_smooth};
use super::solve::{Residues, from_signed, solve};
use crate::math::algebra::{Poly, Ring, factorize};
use crate::math::random::SplitMix64;

/// How many multiples of a target are tried before giving up.
const MAX_SPLITS: usize = 1 << 20;
/// The most bits in each multiplier of a lattice's basis.
const MAX_LATTICE_BITS: u32 = 8;

struct Descent {
    field: IndexField,
    residues: Residues,
    /// The factor base's logarithms, and those of the medium factors that any thread has met.
    known: RwLock<HashMap<Poly, u128>>,
}

/// The logarithms to the base x modulo `modulus`, a product of large primes of the group's order.
pub fn logs_modulo(
    p: &Poly,
    targets: &[Poly],
    modulus: &BigUint,
    task: &Task,
) -> Option<Vec<BigUint>> {
    let (field, relations) = IndexField::with_relations(p.degree())?;
    let residues: Residues = Reducer::new(&u128::try_from(modulus).ok()?);
    let logs = solve(&residues, &relations, field.base.len());
    let known =
        field.base.iter().cloned().zip(logs).filter_map(|(q, log)| Some((q, log?))).collect();
    let isomorphism = Isomorphism::new(p, &field.modulus)?;
    let descent = Descent { field, residues, known: RwLock::new(known) };

    let log_of = |target: &Poly| {
        task.advance(1);
        descent.element(&isomorphism.apply(&target.div_rem(p).1))
    };
    // `solve` fixed an arbitrary base. Dividing by the logarithm of the caller's x changes to that.
    let scale = descent.residues.inv(log_of(&Poly::x())?)?;
    let rescaled = |log| descent.residues.residue(descent.residues.mul(&log, &scale)).into();
    targets.par_iter().with_max_len(1).map(|target| log_of(target).map(rescaled)).collect()
}

/// Two short pairs (a, b) with a * `ratio` = b modulo `modulus`, from halfway through Euclid.
fn short_pairs(modulus: &Poly, ratio: &Poly) -> [[Poly; 2]; 2] {
    let mut pairs = [[Poly::default(), modulus.clone()], [Poly::one(), ratio.div_rem(modulus).1]];
    while pairs[1][1].degree() > modulus.degree() / 2 {
        let [[a, b], later] = pairs;
        let (quotient, remainder) = b.div_rem(&later[1]);
        let next = [&a + &(&quotient * &later[0]), remainder];
        pairs = [later, next];
    }
    pairs
}

impl Descent {
    /// Writes a multiple of the target as a quotient of two halves, until both are smooth.
    fn element(&self, target: &Poly) -> Option<u128> {
        let field = &self.field;
        let residues = &self.residues;
        // A higher bound is met sooner, and leaves more medium factors to descend from.
        let bound = field.bound.max(field.modulus.degree() / 7 + 1);
        // Multiplying by a fixed power of x gives fresh tries with known offsets.
        let offset = SplitMix64::new(1).word() >> 1;
        let mut ring = Ring::new(&field.modulus);
        let step = ring.power_of_x(&offset.into());
        let mut moved = ring.residue(target);
        let step = ring.residue(&step);
        (0..MAX_SPLITS).find_map(|tries| {
            let [_, [denominator, numerator]] =
                short_pairs(&field.modulus, &Poly::from_words(moved.clone()));
            ring.multiply(&mut moved, &step);
            if !is_smooth(&numerator, bound) || !is_smooth(&denominator, bound) {
                return None;
            }
            let log = residues
                .sub(&self.product(&numerator, bound)?, &self.product(&denominator, bound)?);
            let moved_by = residues
                .mul(&residues.transform(offset.into()), &from_signed(residues, tries as i64));
            Some(residues.sub(&log, &moved_by))
        })
    }

    /// The logarithm of a polynomial whose factors are known or have at most degree `limit`.
    fn product(&self, poly: &Poly, limit: usize) -> Option<u128> {
        factorize(poly).iter().rev().try_fold(0, |sum, factor| {
            let known = self
                .known
                .read()
                .unwrap_or_else(PoisonError::into_inner)
                .get(&factor.poly)
                .copied();
            let log = known.or_else(|| {
                (factor.poly.degree() <= limit).then(|| self.irreducible(&factor.poly))?
            })?;
            let times = from_signed(&self.residues, factor.multiplicity as i64);
            Some(self.residues.add(&sum, &self.residues.mul(&log, &times)))
        })
    }

    /// Searches the pairs (A, B) whose C the irreducible divides for one with smaller factors.
    fn irreducible(&self, q: &Poly) -> Option<u128> {
        let field = &self.field;
        let residues = &self.residues;
        // Each level must lower the degree, or the descent would not end.
        let bound = field.bound.max(q.degree() * 5 / 6);
        let basis = short_pairs(q, &field.shift);
        let multipliers =
            (1..1u64 << MAX_LATTICE_BITS).flat_map(|i| (0..i).flat_map(move |j| [[i, j], [j, i]]));
        let log = multipliers.map(|pair| pair.map(Poly::from)).find_map(|[i, j]| {
            if !i.gcd(&j).is_one() {
                return None;
            }
            let [a, b] = [0, 1].map(|side| &(&i * &basis[0][side]) + &(&j * &basis[1][side]));
            let [c, d] = field.pair(&a, &b);
            let rest = c.quotient(q);
            if !is_smooth(&rest, bound) || !is_smooth(&d, bound) {
                return None;
            }
            let quarter = residues.inv(residues.transform(4))?;
            let log_c = residues.mul(&self.product(&d, q.degree() - 1)?, &quarter);
            Some(residues.sub(&log_c, &self.product(&rest, q.degree() - 1)?))
        })?;
        self.known.write().unwrap_or_else(PoisonError::into_inner).insert(q.clone(), log);
        Some(log)
    }
}
