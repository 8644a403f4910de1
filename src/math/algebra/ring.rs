//! Arithmetic modulo one polynomial, without allocation in the inner loops.

use num_bigint::BigUint;

use super::multiply::{multiply, scratch_len};
use super::{Poly, words};
use crate::math::simd::Backend;

/// A polynomial of lower degree than the modulus, in exactly as many words as that takes.
pub type Residue = Vec<u64>;

#[derive(Clone)]
enum Reduction {
    /// Shift and add once for each lower term, `block` words at a time.
    Sparse { exponents: Vec<usize>, block: usize },
    /// Barrett's method: both polynomials are stored without their term x^n.
    Dense { modulus: Vec<u64>, reciprocal: Vec<u64> },
}

/// GF(2)[x] modulo a polynomial of degree 1 or more.
#[derive(Clone)]
pub struct Ring {
    modulus: Poly,
    degree: usize,
    len: usize,
    backend: Backend,
    reduction: Reduction,
    /// The unreduced value. Like `product`, it has a spare zero word for shifts to read.
    wide: Vec<u64>,
    product: Vec<u64>,
    quotient: Vec<u64>,
    scratch: Vec<u64>,
}

impl Ring {
    pub fn new(modulus: &Poly) -> Self {
        Self::on(Backend::current(), modulus)
    }

    pub fn on(backend: Backend, modulus: &Poly) -> Self {
        let degree = modulus.degree();
        assert!(degree > 0);
        let len = degree.div_ceil(64);
        let leading = Poly::from_exponents([degree]);
        let lower = modulus + &leading;
        let block = (degree - lower.degree()) / 64;
        // Each term costs a pass over the words, dearer when the blocks are short.
        let reduction = if block > 0 && lower.weight() * (1 + 16 / block) <= len {
            Reduction::Sparse { exponents: lower.exponents(), block }
        } else {
            let reciprocal = &Poly::from_exponents([2 * degree]).quotient(modulus) + &leading;
            Reduction::Dense { modulus: lower.padded(len), reciprocal: reciprocal.padded(len) }
        };
        Self {
            modulus: modulus.clone(),
            degree,
            len,
            backend,
            reduction,
            wide: vec![0; 2 * len + 1],
            product: vec![0; 2 * len + 1],
            quotient: vec![0; len],
            scratch: vec![0; scratch_len(len)],
        }
    }

    pub fn modulus(&self) -> &Poly {
        &self.modulus
    }

    pub fn is_sparse(&self) -> bool {
        matches!(self.reduction, Reduction::Sparse { .. })
    }

    pub fn residue(&self, poly: &Poly) -> Residue {
        poly.div_rem(&self.modulus).1.padded(self.len)
    }

    pub fn square(&mut self, a: &mut [u64]) {
        self.backend.clsquare(a, &mut self.wide[..2 * self.len]);
        self.reduce_into(a);
    }

    /// `a = a^2 + b * x^shift`, for a shift below the degree.
    pub fn square_and_add(&mut self, a: &mut [u64], b: &[u64], shift: usize) {
        self.backend.clsquare(a, &mut self.wide[..2 * self.len]);
        self.backend.vectorize(
            #[inline(always)]
            || words::xor_shifted(&mut self.wide, b, shift),
        );
        self.reduce_into(a);
    }

    pub fn multiply(&mut self, a: &mut [u64], b: &[u64]) {
        multiply(self.backend, a, b, &mut self.wide[..2 * self.len], &mut self.scratch);
        self.reduce_into(a);
    }

    pub fn multiply_by_x(&self, a: &mut [u64]) {
        let overflows = words::bit(a, self.degree - 1);
        let mut carry = 0;
        for word in a.iter_mut() {
            (*word, carry) = (*word << 1 | carry, *word >> 63);
        }
        if overflows {
            words::xor_into(a, self.modulus.words());
        }
    }

    pub fn pow(&mut self, base: &[u64], exponent: &BigUint) -> Residue {
        let is_x = words::bit_len(base) == 2 && base[0] == 0b10;
        let mut power = self.residue(&Poly::one());
        for index in (0..exponent.bits()).rev() {
            self.square(&mut power);
            match exponent.bit(index) {
                true if is_x => self.multiply_by_x(&mut power),
                true => self.multiply(&mut power, base),
                false => {}
            }
        }
        power
    }

    pub fn power_of_x(&mut self, exponent: &BigUint) -> Poly {
        let x = self.residue(&Poly::x());
        Poly::from_words(self.pow(&x, exponent))
    }

    fn reduce_into(&mut self, result: &mut [u64]) {
        let Self { degree, len, backend, wide, product, quotient, scratch, .. } = self;
        let (degree, len, backend) = (*degree, *len, *backend);
        backend.vectorize(
            #[inline(always)]
            || {
                match &self.reduction {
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
                }
                words::truncate(&mut wide[..len], degree);
                result.copy_from_slice(&wide[..len]);
            },
        );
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
