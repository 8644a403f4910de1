//! Products and squares modulo a polynomial of many words.

use super::multiply::{multiply, scratch_len};
use super::{Poly, words};
use crate::math::simd::{Backend, Lanes};

#[derive(Clone)]
enum Reduction {
    /// Shift and add once for each lower term, `block` words at a time.
    Sparse { exponents: Vec<usize>, block: usize },
    /// Barrett's method: both polynomials are stored without their term x^n.
    Dense { modulus: Vec<u64>, reciprocal: Vec<u64> },
}

#[derive(Clone)]
pub struct LongRing {
    degree: usize,
    len: usize,
    backend: Backend,
    reduction: Reduction,
    /// The unreduced value. Like `product`, it is aligned for vectors, and has a spare zero word
    /// for shifts to read.
    wide: Vec<Lanes>,
    product: Vec<Lanes>,
    quotient: Vec<u64>,
    scratch: Vec<u64>,
}

#[inline(always)]
fn as_words(vectors: &mut [Lanes]) -> &mut [u64] {
    bytemuck::cast_slice_mut(vectors)
}

impl LongRing {
    pub fn new(backend: Backend, modulus: &Poly) -> Self {
        let degree = modulus.degree();
        let len = degree.div_ceil(64);
        let lower = modulus + &Poly::from_exponents([degree]);
        let block = (degree - lower.degree()) / 64;
        // Each term costs a pass over the words, dearer when the blocks are short.
        let reduction = if block > 0 && lower.weight() * (1 + 16 / block) <= len {
            Reduction::Sparse { exponents: lower.exponents(), block }
        } else {
            let [modulus, reciprocal] = modulus.barrett_pair().map(|poly| poly.padded(len));
            Reduction::Dense { modulus, reciprocal }
        };
        let wide = vec![Lanes::ZERO; (2 * len + 1).div_ceil(8)];
        let (product, quotient, scratch) = (wide.clone(), vec![0; len], vec![0; scratch_len(len)]);
        Self { degree, len, backend, reduction, wide, product, quotient, scratch }
    }

    /// The terms that a reduction adds one by one, if it does.
    pub fn sparse_terms(&self) -> Option<usize> {
        match &self.reduction {
            Reduction::Sparse { exponents, .. } => Some(exponents.len()),
            Reduction::Dense { .. } => None,
        }
    }

    pub fn square(&mut self, a: &mut [u64]) {
        self.backend.clsquare(a, &mut as_words(&mut self.wide)[..2 * self.len]);
        a.copy_from_slice(self.reduce());
    }

    pub fn square_and_add(&mut self, a: &mut [u64], b: &[u64], shift: usize) {
        let wide = &mut as_words(&mut self.wide)[..2 * self.len];
        self.backend.clsquare(a, wide);
        self.backend.vectorize(
            #[inline(always)]
            || words::xor_shifted(wide, b, shift),
        );
        a.copy_from_slice(self.reduce());
    }

    pub fn multiply(&mut self, a: &mut [u64], b: &[u64]) {
        let wide = &mut as_words(&mut self.wide)[..2 * self.len];
        multiply(self.backend, a, b, wide, &mut self.scratch);
        a.copy_from_slice(self.reduce());
    }

    /// The value stays in our buffers, since a sparse square is so cheap that a copy would show.
    pub fn iterate(&mut self, a: &mut [u64], rounds: usize, squarings: usize, addend: &[u64]) {
        let (len, backend) = (self.len, self.backend);
        as_words(&mut self.wide)[..len].copy_from_slice(a);
        for _ in 0..rounds {
            for _ in 0..squarings {
                std::mem::swap(&mut self.wide, &mut self.product);
                let (value, square) = (as_words(&mut self.product), as_words(&mut self.wide));
                backend.clsquare(&value[..len], &mut square[..2 * len]);
                self.reduce();
            }
            backend.vectorize(
                #[inline(always)]
                || words::xor_into(as_words(&mut self.wide), addend),
            );
        }
        a.copy_from_slice(&as_words(&mut self.wide)[..len]);
    }

    fn reduce(&mut self) -> &[u64] {
        let Self { degree, len, backend, quotient, scratch, .. } = self;
        let (degree, len, backend) = (*degree, *len, *backend);
        let (wide, product) = (as_words(&mut self.wide), as_words(&mut self.product));
        backend.vectorize(
            #[inline(always)]
            || match &self.reduction {
                Reduction::Sparse { exponents, block } => {
                    fold(&mut wide[..2 * len], degree, exponents, *block);
                }
                Reduction::Dense { modulus, reciprocal } => {
                    quotient.fill(0);
                    words::xor_shifted_down(quotient, wide, degree);
                    multiply(backend, quotient, reciprocal, &mut product[..2 * len], scratch);
                    words::xor_shifted_down(quotient, product, degree);
                    multiply(backend, quotient, modulus, &mut product[..2 * len], scratch);
                    words::xor_into(&mut wide[..len], product);
                }
            },
        );
        words::truncate(&mut wide[..len], degree);
        &wide[..len]
    }
}

/// Replaces x^degree by the lower terms, from the top down. A block is no longer than the gap
/// below the leading term, so it never lands on itself.
#[inline(always)]
fn fold(wide: &mut [u64], degree: usize, exponents: &[usize], block: usize) {
    let (len, mut end) = (degree.div_ceil(64), wide.len());
    while end > len {
        let start = len.max(end.saturating_sub(block));
        let (below, above) = wide[..end].split_at_mut(start);
        for exponent in exponents {
            words::xor_shifted(below, above, 64 * start - degree + exponent);
        }
        end = start;
    }
    if !degree.is_multiple_of(64) {
        let excess = [wide[len - 1] >> (degree % 64)];
        for &exponent in exponents {
            words::xor_shifted(wide, &excess, exponent);
        }
    }
}
