//! Remainders by a modulus of few terms, with shifts in place of products.
//!
//! For p = x^n (1 + r), the quotient of a by p is the whole part of a / x^n times
//! (1 + r)(1 + r^2)(1 + r^4)... Each of those factors has as few terms as p.

use super::Poly;
use crate::math::simd::{Kernel, LANES, Lanes, Vector};

#[derive(Clone)]
pub struct SparseModulus {
    degree: usize,
    /// Of the lower terms, highest first.
    exponents: Vec<usize>,
    /// For each factor, how far down its terms shift, the least first.
    factors: Vec<Vec<usize>>,
    /// With zeros on both sides for shifts to read: one vector below, and two above.
    quotient: Vec<Lanes>,
    change: Vec<Lanes>,
}

impl SparseModulus {
    pub fn new(p: &Poly) -> Self {
        let degree = p.degree();
        let exponents = p.exponents().split_off(1);
        let first = Vec::from_iter(exponents.iter().map(|exponent| degree - exponent));
        let squared = |shifts: &Vec<usize>| Some(shifts.iter().map(|shift| 2 * shift).collect());
        let factors = std::iter::successors(Some(first), squared)
            .map(|shifts| Vec::from_iter(shifts.into_iter().filter(|&shift| shift < degree)))
            .take_while(|shifts| !shifts.is_empty())
            .collect();
        let quotient = vec![Lanes::ZERO; degree.div_ceil(LANES) + 3];
        Self { degree, exponents, factors, change: quotient.clone(), quotient }
    }

    /// How many times a reduction goes over a whole residue.
    pub fn passes(&self) -> usize {
        let bits = self.factors.iter().flatten().map(|shift| self.degree - shift);
        let bits = bits.chain(self.exponents.iter().map(|exponent| self.degree - exponent));
        1 + bits.sum::<usize>().div_ceil(self.degree)
    }
}

/// Sets each vector of `target` to the next 512 bits of `source` from `bit` on, or adds those.
#[inline(always)]
fn shift_into<V: Vector, const ADDS: bool>(target: &mut [Lanes], source: &[Lanes], bit: usize) {
    let words = &bytemuck::cast_slice(source)[bit / 64..];
    let down = bit as u32 % 64;
    let pairs = words.as_chunks().0.iter().zip(words[1..].as_chunks().0);
    for (target, (&low, &high)) in target.iter_mut().zip(pairs) {
        let mut value = V::load(&Lanes(low));
        if down > 0 {
            value = value.shift_down(down) | V::load(&Lanes(high)).shift_up(64 - down);
        }
        *target = if ADDS { V::load(target) ^ value } else { value }.store();
    }
}

/// Takes a product in twice the vectors of a residue, and one more. Leaves the remainder in the
/// bits below the degree, and other bits above.
pub struct Reduce<'a>(pub &'a mut SparseModulus, pub &'a mut [Lanes]);

impl Kernel for Reduce<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(SparseModulus { degree, exponents, factors, quotient, change }, wide) = self;
        let degree = *degree;
        let vectors = degree.div_ceil(LANES);
        shift_into::<V, false>(&mut quotient[1..=vectors], wide, degree);
        for shifts in factors.iter() {
            let change = &mut change[..(degree - shifts[0]).div_ceil(LANES)];
            shift_into::<V, false>(change, quotient, LANES + shifts[0]);
            for shift in &shifts[1..] {
                shift_into::<V, true>(change, quotient, LANES + shift);
            }
            for (vector, change) in quotient[1..].iter_mut().zip(change) {
                *vector = (V::load(vector) ^ V::load(change)).store();
            }
        }
        for exponent in exponents.iter() {
            shift_into::<V, true>(
                &mut wide[exponent / LANES..vectors],
                quotient,
                LANES - exponent % LANES,
            );
        }
    }
}
