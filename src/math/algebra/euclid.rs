//! Division and Euclid's algorithm in GF(2)[x].

use std::mem::swap;

use super::Poly;
use super::words::{bit, bit_len, flip, three_term_step, xor_shifted};
use crate::math::simd::Backend;

/// Reduces `a` modulo `b`, given their bit lengths, and returns the new length of `a`.
/// `on_term` sees the exponent of each term of the quotient.
#[inline(always)]
fn reduce(
    (a, mut a_len): (&mut [u64], usize),
    (b, b_len): (&[u64], usize),
    mut on_term: impl FnMut(usize),
) -> usize {
    let b = &b[..b_len.div_ceil(64)];
    while a_len >= b_len {
        let live = &mut a[..a_len.div_ceil(64)];
        xor_shifted(live, b, a_len - b_len);
        on_term(a_len - b_len);
        a_len = bit_len(live);
    }
    a_len
}

impl Poly {
    /// The quotient and the remainder. The divisor must not be zero.
    pub fn div_rem(&self, divisor: &Poly) -> (Poly, Poly) {
        assert!(!divisor.is_zero());
        let mut remainder = self.words().to_vec();
        let mut quotient = vec![0; remainder.len()];
        Backend::current().vectorize(
            #[inline(always)]
            || {
                let dividend = (&mut remainder[..], bit_len(self.words()));
                let divisor = (divisor.words(), divisor.degree() + 1);
                reduce(dividend, divisor, |exponent| flip(&mut quotient, exponent))
            },
        );
        (Poly::from_words(quotient), Poly::from_words(remainder))
    }

    pub fn quotient(&self, divisor: &Poly) -> Poly {
        self.div_rem(divisor).0
    }

    pub fn gcd(&self, other: &Poly) -> Poly {
        let (mut a, mut b) = (self.words().to_vec(), other.words().to_vec());
        Backend::current().vectorize(
            #[inline(always)]
            || {
                let (mut a_len, mut b_len) = (bit_len(&a), bit_len(&b));
                while b_len > 0 {
                    a_len = reduce((&mut a, a_len), (&b, b_len), |_| {});
                    swap(&mut a, &mut b);
                    swap(&mut a_len, &mut b_len);
                }
            },
        );
        Poly::from_words(a)
    }

    /// `None` when the two have a common factor.
    pub fn inverse_mod(&self, modulus: &Poly) -> Option<Poly> {
        let len = modulus.words().len();
        let (mut a, mut b) = (modulus.words().to_vec(), self.div_rem(modulus).1.padded(len));
        // Modulo the modulus, a = a_factor * self and b = b_factor * self.
        let (mut a_factor, mut b_factor) = (vec![0; len], Poly::one().padded(len));
        let gcd_len = Backend::current().vectorize(
            #[inline(always)]
            || {
                let (mut a_len, mut b_len) = (bit_len(&a), bit_len(&b));
                while b_len > 0 {
                    let live = &b_factor[..(modulus.degree() + 1 - a_len) / 64 + 1];
                    a_len = reduce(
                        (&mut a, a_len),
                        (&b, b_len),
                        #[inline(always)]
                        |exponent| xor_shifted(&mut a_factor, live, exponent),
                    );
                    swap(&mut a, &mut b);
                    swap(&mut a_len, &mut b_len);
                    swap(&mut a_factor, &mut b_factor);
                }
                a_len
            },
        );
        (gcd_len == 1).then(|| Poly::from_words(a_factor))
    }

    /// If Euclid's algorithm on `self` and `next` has as many quotients as the degree, all of the
    /// form x + c, returns the constants c in the order in which they appear.
    pub fn linear_quotients(&self, next: &Poly) -> Option<Vec<bool>> {
        if next.is_zero() || next.degree() + 1 != self.degree() {
            return None;
        }
        let (mut a, mut b) = (self.words().to_vec(), next.padded(self.words().len()));
        let mut constants = Vec::with_capacity(self.degree());
        Backend::current().vectorize(
            #[inline(always)]
            || {
                for degree in (0..self.degree()).rev() {
                    if !bit(&b, degree) {
                        return None;
                    }
                    let constant = bit(&a, degree) ^ (degree > 0 && bit(&b, degree - 1));
                    let live = (degree + 1) / 64 + 1;
                    three_term_step(&mut a[..live], &b[..live], constant, true);
                    constants.push(constant);
                    swap(&mut a, &mut b);
                }
                Some(constants)
            },
        )
    }

    /// The determinant of xI + T for a tridiagonal T. Each row gives its diagonal entry and the
    /// product of the two entries that couple it with the row before.
    pub fn continuant(rows: impl ExactSizeIterator<Item = (bool, bool)>) -> Poly {
        let len = rows.len() / 64 + 1;
        let (mut older, mut newer) = (vec![0; len], Poly::one().padded(len));
        Backend::current().vectorize(
            #[inline(always)]
            || {
                for (row, (diagonal, coupling)) in rows.enumerate() {
                    let live = (row + 1) / 64 + 1;
                    three_term_step(&mut older[..live], &newer[..live], diagonal, coupling);
                    swap(&mut older, &mut newer);
                }
            },
        );
        Poly::from_words(newer)
    }
}
