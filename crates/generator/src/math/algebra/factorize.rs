//! Factorization in GF(2)[x]: square-free, then by degree, then Cantor-Zassenhaus.

use super::{Poly, Ring, words};
use crate::math::random::SplitMix64;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor<P = Poly> {
    pub poly: P,
    pub multiplicity: usize,
}

/// The irreducible factors of a non-zero polynomial, ascending.
pub fn factorize(p: &Poly) -> Vec<Factor> {
    let mut factors = Vec::new();
    let mut rest = p.clone();
    let mut scale = 1;
    while rest.degree() > 0 {
        // What the derivative does not share is each factor of odd multiplicity, once.
        let odd = rest.quotient(&rest.gcd(&rest.derivative()));
        for poly in split_square_free(odd) {
            let mut multiplicity = 0;
            while let (quotient, remainder) = rest.div_rem(&poly)
                && remainder.is_zero()
            {
                rest = quotient;
                multiplicity += scale;
            }
            factors.push(Factor { poly, multiplicity });
        }
        rest = Poly::from_exponents(rest.exponents().into_iter().map(|exponent| exponent / 2));
        scale *= 2;
    }
    factors.sort();
    factors
}

/// Spells a factorization as `(x+1)^2(x^3+x+1)`.
pub fn product_text<P: std::fmt::Display>(factors: Vec<Factor<P>>) -> String {
    let spell = |Factor { poly, multiplicity }| match multiplicity {
        1 => format!("({poly})"),
        _ => format!("({poly})^{multiplicity}"),
    };
    factors.into_iter().map(spell).collect()
}

fn split_square_free(mut rest: Poly) -> Vec<Poly> {
    let mut factors = Vec::new();
    if rest.degree() == 0 {
        return factors;
    }
    let mut ring = Ring::new(&rest);
    let mut power = ring.residue(&Poly::x());
    let mut degree = 1;
    while 2 * degree <= rest.degree() {
        ring.square(&mut power);
        let of_this_degree = (&Poly::from_words(power.clone()) + &Poly::x()).gcd(&rest);
        if !of_this_degree.is_one() {
            rest = rest.quotient(&of_this_degree);
            split_equal_degree(of_this_degree, degree, &mut SplitMix64::new(0), &mut factors);
        }
        degree += 1;
    }
    if rest.degree() > 0 {
        factors.push(rest);
    }
    factors
}

/// The trace of a random element is 0 modulo about half of the factors and 1 modulo the rest.
fn split_equal_degree(p: Poly, degree: usize, random: &mut SplitMix64, factors: &mut Vec<Poly>) {
    if p.degree() == degree {
        return factors.push(p);
    }
    let mut ring = Ring::new(&p);
    loop {
        let element = ring.residue(&Poly::from_words(random.words(p.words().len())));
        let mut trace = element.clone();
        for _ in 1..degree {
            ring.square(&mut trace);
            words::xor_into(&mut trace, &element);
        }
        let part = Poly::from_words(trace).gcd(&p);
        if !part.is_one() && part != p {
            split_equal_degree(p.quotient(&part), degree, random, factors);
            return split_equal_degree(part, degree, random, factors);
        }
    }
}
