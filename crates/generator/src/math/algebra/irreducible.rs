//! Rabin's irreducibility test, after a sieve for factors of low degree.

use super::{Poly, Ring, frobenius, is_prime};

/// The degree at which the sieve first takes a gcd, which costs as much as some twenty products.
const FIRST_GCD: usize = 16;
const MAX_SIEVE_DEPTH: usize = 256;
/// For a sparse modulus a product costs far more than a square.
const SPARSE_SIEVE_DEPTH: usize = 8;

pub fn is_irreducible(p: &Poly) -> bool {
    let degree = p.degree();
    if degree < 2 {
        return degree == 1;
    }
    if !p.coefficient(0) || p.weight().is_multiple_of(2) {
        return false;
    }
    let mut ring = Ring::new(p);
    let x = ring.residue(&Poly::x());
    let shares_a_factor = |value: &[u64]| !Poly::from_words(value.to_vec()).gcd(p).is_one();
    let add_x = |value: &mut [u64]| value[0] ^= 0b10;

    // x^(2^i) - x is the product of the irreducibles whose degree divides i. Most polynomials
    // have a small factor, so gcds with a running product end most tests early.
    let depth = if ring.is_sparse() {
        SPARSE_SIEVE_DEPTH
    } else {
        (1 << (degree / 4).max(FIRST_GCD).ilog2()).min(MAX_SIEVE_DEPTH).min(degree / 2)
    };
    let first_gcd = FIRST_GCD.min(depth);
    let mut power = x.clone();
    let mut sieve = ring.residue(&Poly::one());
    // Every degree to the first gcd's has a multiple in the upper half of that range.
    frobenius::advance(&mut ring, &mut power, 0, first_gcd / 2);
    for i in first_gcd / 2 + 1..=depth {
        ring.square(&mut power);
        add_x(&mut power);
        ring.multiply(&mut sieve, &power);
        add_x(&mut power);
        if (i == depth || i >= first_gcd && i.is_power_of_two()) && shares_a_factor(&sieve) {
            return false;
        }
    }

    let mut reached = depth;
    for point in
        (depth + 1..=degree / 2).filter(|i| degree.is_multiple_of(*i) && is_prime(degree / i))
    {
        frobenius::advance(&mut ring, &mut power, reached, point);
        reached = point;
        let mut difference = power.clone();
        add_x(&mut difference);
        if shares_a_factor(&difference) {
            return false;
        }
    }
    frobenius::advance(&mut ring, &mut power, reached, degree);
    power == x
}
