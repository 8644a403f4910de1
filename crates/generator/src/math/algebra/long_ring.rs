//! Products and squares modulo a polynomial of many words.

use super::multiply::{multiply, scratch_len};
use super::sparse::{Reduce, SparseModulus};
use super::{Poly, words};
use crate::math::simd::{Backend, Lanes};

#[derive(Clone)]
enum Reduction {
    Sparse(SparseModulus),
    /// Barrett's method: both polynomials are stored without their term x^n.
    Dense {
        modulus: Vec<u64>,
        reciprocal: Vec<u64>,
    },
}

#[derive(Clone)]
pub struct LongRing {
    degree: usize,
    len: usize,
    backend: Backend,
    reduction: Reduction,
    /// The unreduced value. Like `product`, it is aligned for vectors, and has spare zeros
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
        let sparse = (modulus.weight() <= len).then(|| SparseModulus::new(modulus));
        // Barrett's two products take about as long as a pass for each word.
        let reduction = if let Some(sparse) = sparse.filter(|sparse| sparse.passes() <= len) {
            Reduction::Sparse(sparse)
        } else {
            let [modulus, reciprocal] = modulus.barrett_pair().map(|poly| poly.padded(len));
            Reduction::Dense { modulus, reciprocal }
        };
        let wide = vec![Lanes::ZERO; 2 * len.div_ceil(8) + 1];
        let product = wide.clone();
        let quotient = vec![0; len];
        let scratch = vec![0; scratch_len(len)];
        Self { degree, len, backend, reduction, wide, product, quotient, scratch }
    }

    /// The passes over a residue that a reduction takes, if it is done by shifts.
    pub fn sparse_passes(&self) -> Option<usize> {
        match &self.reduction {
            Reduction::Sparse(modulus) => Some(modulus.passes()),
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
        let len = self.len;
        let backend = self.backend;
        as_words(&mut self.wide)[..len].copy_from_slice(a);
        for _ in 0..rounds {
            for _ in 0..squarings {
                std::mem::swap(&mut self.wide, &mut self.product);
                let value = as_words(&mut self.product);
                let square = as_words(&mut self.wide);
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
        let degree = *degree;
        let len = *len;
        let backend = *backend;
        match &mut self.reduction {
            Reduction::Sparse(modulus) => backend.run(Reduce(modulus, &mut self.wide)),
            Reduction::Dense { modulus, reciprocal } => backend.vectorize(
                #[inline(always)]
                || {
                    let wide = as_words(&mut self.wide);
                    let product = as_words(&mut self.product);
                    quotient.fill(0);
                    words::xor_shifted_down(quotient, wide, degree);
                    multiply(backend, quotient, reciprocal, &mut product[..2 * len], scratch);
                    words::xor_shifted_down(quotient, product, degree);
                    multiply(backend, quotient, modulus, &mut product[..2 * len], scratch);
                    words::xor_into(&mut wide[..len], product);
                },
            ),
        }
        let remainder = &mut as_words(&mut self.wide)[..len];
        words::truncate(remainder, degree);
        remainder
    }
}
