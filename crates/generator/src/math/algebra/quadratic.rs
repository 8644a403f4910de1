//! Quadratic equations in GF(2^n).

use super::ring::Residue;
use super::{Poly, Ring, frobenius, words};

/// One root of y^2 + f y + 1 modulo the irreducible `p`; the other is that root plus f.
///
/// If the degree n is an odd prime, `p` may be any polynomial, and a root proves it irreducible.
/// With g = 1 / f^2 and z = g + g^4 + ... + g^(2^(n-1)), z^2 + z = g gives g^(2^n) = g in the
/// field of every factor. In a field of lower degree the unit g would then be 1, and z^2 + z be 0.
pub fn solve_quadratic(p: &Poly, f: &Poly) -> Option<Poly> {
    let mut ring = Ring::new(p);
    // With y = f z the equation becomes z^2 + z = g.
    let mut g = ring.residue(&f.inverse_mod(p)?);
    ring.square(&mut g);
    let mut z = match p.degree() % 2 {
        1 => frobenius::sum_of_fourth_powers(&mut ring, &g, p.degree().div_ceil(2)),
        _ => even(&mut ring, &g)?,
    };
    let mut rest = z.clone();
    ring.iterate(&mut rest, 1, 1, &z);
    let f = ring.residue(f);
    ring.multiply(&mut z, &f);
    (rest == g).then(|| Poly::from_words(z))
}

/// The sum over i of (g + g^2 + ... + g^(2^(i-1))) theta^(2^i), by Horner's rule, for a theta of
/// trace one. Taking a power of x for theta turns every product into a shift.
fn even(ring: &mut Ring, g: &[u64]) -> Option<Residue> {
    let p = ring.modulus();
    let degree = ring.modulus().degree();
    // By Newton's identities, the first power of x with trace one.
    let theta = (1..degree).step_by(2).find(|k| p.coefficient(degree - k))?;
    let mut z = vec![0; g.len()];
    let mut partial_trace = g.to_vec();
    for _ in 1..degree {
        ring.square(&mut partial_trace);
        ring.square_and_add(&mut z, &partial_trace, theta);
        words::xor_into(&mut partial_trace, g);
    }
    Some(z)
}
