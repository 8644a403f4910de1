//! Long runs of squarings. Since a(x)^(2^k) = a(x^(2^k)), a run doubles in length with one modular
//! composition, which takes about 2 sqrt(n) products (Brent and Kung; von zur Gathen and Shoup).

use super::ring::Residue;
use super::{Poly, Ring, words};
use crate::math::simd::Backend;

/// The run of squarings that takes as long as a composition, with its overheads.
fn composition_cost(ring: &Ring) -> usize {
    (2.5 * (ring.modulus().degree() as f64).sqrt() * ring.squarings_per_product()) as usize + 64
}

/// Substitutes one residue for x.
struct Substitution {
    /// Its powers from 0 up. The last is the step between blocks of coefficients.
    powers: Vec<Residue>,
}

impl Substitution {
    /// With as many powers as make `uses` substitutions cheapest.
    fn new(ring: &mut Ring, inner: &[u64], uses: usize) -> Self {
        let mut powers = vec![ring.residue(&Poly::one()), inner.to_vec()];
        for exponent in 2..=(uses * ring.modulus().degree()).isqrt() {
            let is_even = exponent % 2 == 0;
            let mut power = powers[if is_even { exponent / 2 } else { exponent - 1 }].clone();
            if is_even {
                ring.square(&mut power)
            } else {
                ring.multiply(&mut power, inner)
            }
            powers.push(power);
        }
        Self { powers }
    }

    fn apply(&self, ring: &mut Ring, outer: &[u64]) -> Residue {
        let block = self.powers.len() - 1;
        let mut sum = vec![0; outer.len()];
        for start in (0..words::bit_len(outer)).step_by(block).rev() {
            ring.multiply(&mut sum, &self.powers[block]);
            Backend::current().vectorize(
                #[inline(always)]
                || {
                    for (offset, power) in self.powers[..block].iter().enumerate() {
                        if words::bit(outer, start + offset) {
                            words::xor_into(&mut sum, power);
                        }
                    }
                },
            );
        }
        sum
    }
}

/// Takes `power` from x^(2^from) to x^(2^to).
pub fn advance(ring: &mut Ring, power: &mut Residue, from: usize, to: usize) {
    let mut reached = from;
    if to / 2 > composition_cost(ring) && to / 2 >= from {
        advance(ring, power, from, to / 2);
        *power = Substitution::new(ring, power, 1).apply(ring, power);
        reached = to / 2 * 2;
    }
    ring.iterate(power, 1, to - reached, &[]);
}

/// g + g^4 + g^16 + ..., to `terms` terms.
pub fn sum_of_fourth_powers(ring: &mut Ring, g: &[u64], terms: usize) -> Residue {
    // Composing also takes the power of x, and so starts with two runs in place of one.
    if terms <= 2 * composition_cost(ring) {
        let mut sum = vec![0; g.len()];
        ring.iterate(&mut sum, terms, 2, g);
        return sum;
    }
    sum_and_power(ring, g, terms, false).0
}

/// Also x^(4^terms), if that is wanted.
fn sum_and_power(
    ring: &mut Ring,
    g: &[u64],
    terms: usize,
    wants_power: bool,
) -> (Residue, Residue) {
    let mut sum = vec![0; g.len()];
    let mut power = ring.residue(&Poly::x());
    let mut reached = 0;
    if terms > composition_cost(ring) {
        (sum, power) = sum_and_power(ring, g, terms / 2, true);
        let substitution = Substitution::new(ring, &power, 1 + usize::from(wants_power));
        let later = substitution.apply(ring, &sum);
        words::xor_into(&mut sum, &later);
        if wants_power {
            power = substitution.apply(ring, &power);
        }
        reached = terms / 2 * 2;
    }
    ring.iterate(&mut sum, terms - reached, 2, g);
    ring.iterate(&mut power, terms - reached, 2, &[]);
    (sum, power)
}
