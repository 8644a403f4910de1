//! Factorization over GF(q): by degree, then Cantor-Zassenhaus.

use super::{FieldPoly, FieldRing};
use crate::math::algebra::Factor;
use crate::math::random::SplitMix64;

/// The irreducible factors of a monic polynomial with their multiplicities, ascending.
pub fn factorize(p: &FieldPoly) -> Vec<Factor<FieldPoly>> {
    let mut factors = Vec::new();
    let mut rest = p.clone();
    for (degree, power) in (1..).zip(FieldRing(p).frobenius_powers()) {
        if 2 * degree > rest.degree() {
            break;
        }
        let mut found = Vec::new();
        split(
            power.minus(&FieldPoly::x(p.field())).gcd(&rest),
            degree,
            &mut SplitMix64::new(0),
            &mut found,
        );
        found.sort_by(|a, b| a.coefficients().iter().rev().cmp(b.coefficients().iter().rev()));
        for factor in found {
            let mut multiplicity = 0;
            while let (quotient, remainder) = rest.div_rem(&factor)
                && remainder.is_zero()
            {
                (rest, multiplicity) = (quotient, multiplicity + 1);
            }
            factors.push(Factor { poly: factor, multiplicity });
        }
    }
    if rest.degree() > 0 {
        factors.push(Factor { poly: rest, multiplicity: 1 });
    }
    factors
}

/// A random element is a square modulo about half of the factors.
fn split(p: FieldPoly, degree: usize, random: &mut SplitMix64, found: &mut Vec<FieldPoly>) {
    let field = p.field();
    while p.degree() > degree {
        let element = FieldPoly::new(
            field,
            (0..p.degree()).map(|_| random.below(field.order().into()) as u8).collect(),
        );
        let character = FieldRing(&p).pow(&element, &(field.group_size(degree) / 2u8));
        let part = character.minus(&FieldPoly::one(field)).gcd(&p);
        if (1..p.degree()).contains(&part.degree()) {
            split(p.div_rem(&part).0, degree, random, found);
            return split(part, degree, random, found);
        }
    }
    if p.degree() == degree {
        found.push(p);
    }
}
