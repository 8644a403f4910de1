//! Rabin's irreducibility test, after a sieve for factors of low degree.

use super::{Poly, Ring, is_prime, words};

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
    // x^(2^i) - x is the product of the irreducibles whose degree divides i. Most polynomials
    // have a small factor, so gcds with a running product end most tests early. For a sparse
    // modulus a product costs far more than a square, so the sieve stays short.
    let sieve_depth = if ring.is_sparse() { 8 } else { (degree / 16).min(256) };
    let mut sieve = ring.residue(&Poly::one());
    let (mut power, mut difference) = (x.clone(), x.clone());
    for i in 1..degree {
        ring.square(&mut power);
        let is_rabin_point = degree.is_multiple_of(i) && is_prime(degree / i);
        if i > sieve_depth && !is_rabin_point {
            continue;
        }
        difference.copy_from_slice(&power);
        words::xor_into(&mut difference, &x);
        if is_rabin_point && shares_a_factor(&difference) {
            return false;
        }
        if i <= sieve_depth {
            ring.multiply(&mut sieve, &difference);
            if i >= 8 && i.is_power_of_two() && shares_a_factor(&sieve) {
                return false;
            }
        }
    }
    ring.square(&mut power);
    power == x
}
