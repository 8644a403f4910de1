//! Division and Euclid's algorithm in GF(2)[x].

use std::mem::swap;

use super::Poly;
use super::leap::{LEAP_STEPS, Leap};
use super::words::{bit_len, flip, xor_shifted};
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

    /// What Barrett's method multiplies by: this and x^2n over it, each without its term x^n.
    pub(super) fn barrett_pair(&self) -> [Poly; 2] {
        let leading = Poly::from_exponents([self.degree()]);
        let reciprocal = Poly::from_exponents([2 * self.degree()]).quotient(self);
        [self + &leading, &reciprocal + &leading]
    }

    pub fn gcd(&self, other: &Poly) -> Poly {
        let len = self.words().len().max(other.words().len());
        Poly::from_words(euclid([self.padded(len), other.padded(len)], None))
    }

    /// `None` when the two have a common factor.
    pub fn inverse_mod(&self, modulus: &Poly) -> Option<Poly> {
        let len = modulus.words().len();
        let pair = [modulus.words().to_vec(), self.div_rem(modulus).1.padded(len)];
        // Modulo the modulus, each of the pair is its factor times self.
        let mut factors = [vec![0; len], Poly::one().padded(len)];
        let gcd = euclid(pair, Some(&mut factors));
        let [inverse, _] = factors;
        (bit_len(&gcd) == 1).then(|| Poly::from_words(inverse).div_rem(modulus).1)
    }

    /// If Euclid's algorithm on `self` and `next` has as many quotients as the degree, all of the
    /// form x + c, returns the constants c in the order in which they appear.
    pub fn linear_quotients(&self, next: &Poly) -> Option<Vec<bool>> {
        if next.is_zero() || next.degree() + 1 != self.degree() {
            return None;
        }
        let mut a = self.words().to_vec();
        let mut b = next.padded(self.words().len());
        let mut constants = Vec::with_capacity(self.degree());
        while constants.len() < self.degree() {
            let degree = self.degree() - constants.len();
            let mut leap = Leap::NONE;
            // Each has its leading term at the top. A step uses up two bits of them.
            let window = |words: &[u64], len: usize| {
                let low = len.checked_sub(64).map_or(0, |len| leading_word(words, len));
                u128::from(leading_word(words, len)) << 64 | u128::from(low)
            };
            let mut older = window(&a, degree + 1);
            let mut newer = window(&b, degree);
            for _ in 0..degree.min(LEAP_STEPS) {
                if newer >> 127 == 0 {
                    return None;
                }
                let rest = (older ^ newer) << 1;
                let constant = rest >> 127 == 1;
                (older, newer) = (newer, (rest ^ (newer * u128::from(constant))) << 1);
                leap.three_term_step(constant, true);
                constants.push(constant);
            }
            leap.apply(Backend::current(), &mut a[..degree / 64 + 1], &mut b);
        }
        Some(constants)
    }

    /// The determinant of xI + T for a tridiagonal T. Each row gives its diagonal entry and the
    /// product of the two entries that couple it with the row before.
    pub fn continuant(mut rows: impl ExactSizeIterator<Item = (bool, bool)>) -> Poly {
        let degree = rows.len();
        let mut older = vec![0; degree / 64 + 1];
        let mut newer = Poly::one().padded(degree / 64 + 1);
        for done in (0..degree).step_by(LEAP_STEPS) {
            let mut leap = Leap::NONE;
            for (diagonal, coupling) in rows.by_ref().take(LEAP_STEPS) {
                leap.three_term_step(diagonal, coupling);
            }
            let live = degree.min(done + LEAP_STEPS) / 64 + 1;
            leap.apply(Backend::current(), &mut older[..live], &mut newer);
        }
        Poly::from_words(newer)
    }
}

/// The 64 bits that end below bit `len`, padded with zeros at the low end.
#[inline(always)]
fn leading_word(words: &[u64], len: usize) -> u64 {
    let word = |index: Option<usize>| index.and_then(|index| words.get(index)).map_or(0, |it| *it);
    let pair = u128::from(word(Some(len / 64))) << 64 | u128::from(word((len / 64).checked_sub(1)));
    (pair >> (len % 64)) as u64
}

/// The gcd of a pair of equal length. Every step is also taken on `factors`, which leaves the
/// gcd's first.
fn euclid([mut a, mut b]: [Vec<u64>; 2], mut factors: Option<&mut [Vec<u64>; 2]>) -> Vec<u64> {
    let backend = Backend::current();
    let mut a_len = bit_len(&a);
    let mut b_len = bit_len(&b);
    backend.vectorize(
        #[inline(always)]
        || loop {
            if a_len < b_len {
                swap(&mut a, &mut b);
                swap(&mut a_len, &mut b_len);
                factors.iter_mut().for_each(|factors| factors.swap(0, 1));
            }
            if b_len == 0 {
                return;
            }
            let live = a_len.div_ceil(64);
            if a_len - b_len >= 32 {
                a_len = reduce(
                    (&mut a, a_len),
                    (&b, b_len),
                    #[inline(always)]
                    |exponent| {
                        if let Some([a_factor, b_factor]) = &mut factors {
                            xor_shifted(a_factor, b_factor, exponent);
                        }
                    },
                );
                continue;
            }
            let leap = Leap::of_euclid(leading_word(&a, a_len), leading_word(&b, a_len));
            leap.apply(backend, &mut a[..live], &mut b);
            if let Some([a_factor, b_factor]) = &mut factors {
                // A factor's degree is at most what the larger of the pair has lost.
                let used = (a_factor.len() + 3 - live).min(a_factor.len());
                leap.apply(backend, &mut a_factor[..used], b_factor);
            }
            (a_len, b_len) = (bit_len(&a[..live]), bit_len(&b[..live]));
        },
    );
    a
}
