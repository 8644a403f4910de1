//! Barrett's method for a modulus of a few words, unrolled for each length. A search spends its
//! time here, and at these lengths loops and calls would cost more than the products.

use super::{Poly, words};
use crate::math::simd::{Backend, CarrylessKernel};

pub const MAX_SHORT_WORDS: usize = 8;

/// The degree is `slack` bits short of whole words. Both polynomials lack their leading term, and
/// the reciprocal is moved up to end with its last word.
#[derive(Clone)]
pub struct ShortRing {
    modulus: [u64; MAX_SHORT_WORDS],
    reciprocal: [u64; MAX_SHORT_WORDS],
    slack: usize,
}

struct Product<'a, const LEN: usize> {
    ring: &'a ShortRing,
    a: &'a mut [u64],
    b: Option<&'a [u64]>,
}

impl ShortRing {
    pub fn new(p: &Poly) -> Self {
        let [lower, unmoved] = p.barrett_pair();
        let mut modulus = [0; MAX_SHORT_WORDS];
        let mut reciprocal = [0; MAX_SHORT_WORDS];
        let slack = p.degree().wrapping_neg() % 64;
        words::xor_into(&mut modulus, lower.words());
        words::xor_shifted(&mut reciprocal, unmoved.words(), slack);
        Self { modulus, reciprocal, slack }
    }

    /// Multiplies `a` by `b`, or by itself.
    pub fn multiply(&self, backend: Backend, a: &mut [u64], b: Option<&[u64]>) {
        match a.len() {
            1 => backend.run_carryless(Product::<1> { ring: self, a, b }),
            2 => backend.run_carryless(Product::<2> { ring: self, a, b }),
            3 => backend.run_carryless(Product::<3> { ring: self, a, b }),
            4 => backend.run_carryless(Product::<4> { ring: self, a, b }),
            5 => backend.run_carryless(Product::<5> { ring: self, a, b }),
            6 => backend.run_carryless(Product::<6> { ring: self, a, b }),
            7 => backend.run_carryless(Product::<7> { ring: self, a, b }),
            _ => backend.run_carryless(Product::<MAX_SHORT_WORDS> { ring: self, a, b }),
        }
    }
}

/// The low or the high half of a product.
#[inline(always)]
fn half<const LEN: usize, const IS_HIGH: bool>(
    a: &[u64],
    b: &[u64],
    multiply: impl Fn(u64, u64) -> u128,
) -> [u64; LEN] {
    let mut columns = [0; 2 * MAX_SHORT_WORDS];
    for i in 0..LEN {
        for j in 0..LEN {
            if if IS_HIGH { i + j + 1 >= LEN } else { i + j < LEN } {
                columns[i + j] ^= multiply(a[i], b[j]);
            }
        }
    }
    std::array::from_fn(|word| {
        let column = word + if IS_HIGH { LEN } else { 0 };
        columns[column] as u64 ^ if column > 0 { (columns[column - 1] >> 64) as u64 } else { 0 }
    })
}

impl<const LEN: usize> CarrylessKernel for Product<'_, LEN> {
    #[inline(always)]
    fn run(self, multiply: impl Fn(u64, u64) -> u128 + Copy) {
        let a = &mut self.a[..LEN];
        let slack = self.ring.slack % 64;
        let mut wide = [0; 2 * MAX_SHORT_WORDS];
        if let Some(b) = self.b {
            wide[..LEN].copy_from_slice(&half::<LEN, false>(a, &b[..LEN], multiply));
            wide[LEN..2 * LEN].copy_from_slice(&half::<LEN, true>(a, &b[..LEN], multiply));
        } else {
            for word in 0..LEN {
                let square = multiply(a[word], a[word]);
                (wide[2 * word], wide[2 * word + 1]) = (square as u64, (square >> 64) as u64);
            }
        }
        let mut quotient: [u64; LEN] = std::array::from_fn(|word| {
            wide[LEN + word] << slack | wide[LEN + word - 1] >> 1 >> (63 - slack)
        });
        let correction = half::<LEN, true>(&quotient, &self.ring.reciprocal, multiply);
        for word in 0..LEN {
            quotient[word] ^= correction[word];
        }
        let multiple = half::<LEN, false>(&quotient, &self.ring.modulus, multiply);
        for word in 0..LEN {
            a[word] = wide[word] ^ multiple[word];
        }
        a[LEN - 1] &= !0 >> slack;
    }
}
