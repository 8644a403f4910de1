//! Quadratic equations in GF(2^n).

use super::{Poly, Ring, words};

/// One root of y^2 + f y + 1 modulo the irreducible `p`; the other is that root plus f. The
/// result means nothing if there is no root or `p` is reducible, so the caller must check it.
pub fn solve_quadratic(p: &Poly, f: &Poly) -> Option<Poly> {
    let mut ring = Ring::new(p);
    // With y = f z the equation becomes z^2 + z = g, where g = 1 / f^2.
    let mut g = ring.residue(&f.inverse_mod(p)?);
    ring.square(&mut g);
    let mut z = if p.degree() % 2 == 1 { half_trace(&mut ring, &g) } else { even(&mut ring, &g)? };
    let f = ring.residue(f);
    ring.multiply(&mut z, &f);
    Some(Poly::from_words(z))
}

/// g + g^4 + g^16 + ...
fn half_trace(ring: &mut Ring, g: &[u64]) -> Vec<u64> {
    let mut z = g.to_vec();
    for _ in 0..ring.modulus().degree() / 2 {
        ring.square(&mut z);
        ring.square_and_add(&mut z, g, 0);
    }
    z
}

/// The sum over i of (g + g^2 + ... + g^(2^(i-1))) theta^(2^i), by Horner's rule, for a theta of
/// trace one. Taking a power of x for theta turns every product into a shift.
fn even(ring: &mut Ring, g: &[u64]) -> Option<Vec<u64>> {
    let (p, degree) = (ring.modulus(), ring.modulus().degree());
    // By Newton's identities, the first power of x with trace one.
    let theta = (1..degree).step_by(2).find(|k| p.coefficient(degree - k))?;
    let (mut z, mut partial_trace) = (vec![0; g.len()], g.to_vec());
    for _ in 1..degree {
        ring.square(&mut partial_trace);
        ring.square_and_add(&mut z, &partial_trace, theta);
        words::xor_into(&mut partial_trace, g);
    }
    Some(z)
}
