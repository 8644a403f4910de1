//! Polynomials over GF(2), 64 coefficients to a word.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul};

use super::multiply::{multiply, scratch_len};
use super::words;
use crate::math::simd::Backend;

/// The last word is never zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Poly {
    words: Vec<u64>,
}

impl Poly {
    pub fn from_words(mut words: Vec<u64>) -> Self {
        words.truncate(words::bit_len(&words).div_ceil(64));
        Self { words }
    }

    /// The sum of the given powers of x.
    pub fn from_exponents(exponents: impl IntoIterator<Item = usize>) -> Self {
        let mut words = Vec::new();
        for exponent in exponents {
            words.resize(words.len().max(exponent / 64 + 1), 0);
            words::flip(&mut words, exponent);
        }
        Self::from_words(words)
    }

    pub fn one() -> Self {
        Self::from(0b1)
    }

    pub fn x() -> Self {
        Self::from(0b10)
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The coefficients in exactly `len` words.
    pub fn padded(&self, len: usize) -> Vec<u64> {
        let mut words = self.words.clone();
        words.resize(len, 0);
        words
    }

    pub fn is_zero(&self) -> bool {
        self.words.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.words == [1]
    }

    /// Zero for the zero polynomial too.
    pub fn degree(&self) -> usize {
        words::bit_len(&self.words).saturating_sub(1)
    }

    pub fn coefficient(&self, exponent: usize) -> bool {
        words::bit(&self.words, exponent)
    }

    /// The exponents of the terms, highest first.
    pub fn exponents(&self) -> Vec<usize> {
        let mut exponents: Vec<_> = words::ones(&self.words).collect();
        exponents.reverse();
        exponents
    }

    /// The number of terms.
    pub fn weight(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn derivative(&self) -> Self {
        Self::from_words(self.words.iter().map(|word| word >> 1 & 0x5555_5555_5555_5555).collect())
    }

    /// The coefficients in reverse order.
    pub fn reciprocal(&self) -> Self {
        let degree = self.degree();
        Self::from_exponents(words::ones(&self.words).map(|exponent| degree - exponent))
    }

    pub fn pow(&self, exponent: usize) -> Self {
        if exponent == 0 {
            return Self::one();
        }
        let root = self.pow(exponent / 2);
        let square = &root * &root;
        if exponent % 2 == 1 { &square * self } else { square }
    }
}

impl From<u64> for Poly {
    fn from(coefficients: u64) -> Self {
        Self::from_words(vec![coefficients])
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        let mut sum = self.padded(self.words.len().max(other.words.len()));
        words::xor_into(&mut sum, &other.words);
        Poly::from_words(sum)
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: &Poly) -> Poly {
        let len = self.words.len().max(other.words.len());
        let mut product = vec![0; 2 * len];
        let mut scratch = vec![0; scratch_len(len)];
        let a = self.padded(len);
        let b = other.padded(len);
        multiply(Backend::current(), &a, &b, &mut product, &mut scratch);
        Poly::from_words(product)
    }
}

/// The order of the coefficients read as a binary number.
impl Ord for Poly {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_words = || self.words.iter().rev().cmp(other.words.iter().rev());
        self.words.len().cmp(&other.words.len()).then_with(by_words)
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        for (index, exponent) in self.exponents().into_iter().enumerate() {
            let plus = if index == 0 { "" } else { "+" };
            match exponent {
                0 => write!(f, "{plus}1")?,
                1 => write!(f, "{plus}x")?,
                _ => write!(f, "{plus}x^{exponent}")?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
