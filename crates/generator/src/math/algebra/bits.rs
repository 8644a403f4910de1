//! A vector over GF(2) of fixed width: a state, a mask or a matrix row.

use std::fmt;
use std::ops::BitXorAssign;

use num_bigint::BigUint;

use super::words;

/// Bits past the width are always zero.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits {
    width: usize,
    words: Vec<u64>,
}

impl Bits {
    pub fn zero(width: usize) -> Self {
        Self::from_words(width, Vec::new())
    }

    pub fn unit(width: usize, index: usize) -> Self {
        let mut bits = Self::zero(width);
        bits.flip(index);
        bits
    }

    /// Pads or cuts `words` to the width.
    pub fn from_words(width: usize, mut words: Vec<u64>) -> Self {
        words.resize(width.div_ceil(64), 0);
        words::truncate(&mut words, width);
        Self { width, words }
    }

    pub fn from_fn(width: usize, mut bit: impl FnMut(usize) -> bool) -> Self {
        let word = |start: usize| {
            (start..width.min(start + 64))
                .fold(0, |word, at| word | u64::from(bit(at)) << (at % 64))
        };
        Self { width, words: (0..width).step_by(64).map(word).collect() }
    }

    /// `None` when the value does not fit.
    pub fn from_number(width: usize, value: &BigUint) -> Option<Self> {
        (value.bits() <= width as u64).then(|| Self::from_words(width, value.to_u64_digits()))
    }

    pub fn to_number(&self) -> BigUint {
        BigUint::from_bytes_le(&Vec::from_iter(
            self.words().iter().flat_map(|word| word.to_le_bytes()),
        ))
    }

    pub fn resized(&self, width: usize) -> Self {
        Self::from_words(width, self.words.clone())
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The caller keeps the bits past the width zero.
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    pub fn get(&self, index: usize) -> bool {
        words::bit(&self.words, index)
    }

    pub fn flip(&mut self, index: usize) {
        assert!(index < self.width);
        words::flip(&mut self.words, index);
    }

    pub fn is_zero(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub fn ones(&self) -> impl Iterator<Item = usize> + '_ {
        words::ones(&self.words)
    }

    /// The parity of the bits that both have set.
    pub fn dot(&self, other: &Bits) -> bool {
        self.words.iter().zip(&other.words).fold(0, |sum, (a, b)| sum ^ a & b).count_ones() % 2 == 1
    }

    pub fn count_ones(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = bool> + '_ {
        (0..self.width).map(|index| self.get(index))
    }

    /// Zeros and ones, bit 0 first.
    pub fn bit_string(&self) -> String {
        self.iter().map(|bit| if bit { '1' } else { '0' }).collect()
    }
}

impl BitXorAssign<&Bits> for Bits {
    fn bitxor_assign(&mut self, other: &Bits) {
        debug_assert!(other.width <= self.width);
        words::xor_into(&mut self.words, &other.words);
    }
}

/// One digit for every four bits of the width, without a prefix.
impl fmt::LowerHex for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words.iter().enumerate().rev().try_for_each(|(index, word)| {
            let digits = (self.width - 64 * index).min(64).div_ceil(4);
            write!(f, "{word:0digits$x}")
        })
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0x{self:x}")
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}'h{self:x}", self.width)
    }
}
