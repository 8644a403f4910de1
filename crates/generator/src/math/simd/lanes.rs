//! One bit of each of 512 independent states.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::Vector;

pub const LANES: usize = 512;

/// One AVX-512 register, two of AVX2 or four of NEON. Lane k is bit k / 8 of word k % 8, the
/// order in which `gather` finds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [u64; 8]);

impl Lanes {
    pub const ZERO: Self = Self([0; 8]);
    pub const ONES: Self = Self([!0; 8]);

    #[inline(always)]
    pub fn all(value: bool) -> Self {
        Self::splat(u64::from(value).wrapping_neg())
    }

    /// Lanes 0 to `count` - 1.
    pub fn below(count: usize) -> Self {
        Self(std::array::from_fn(|word| ((1u128 << ((count + 7 - word) / 8)) - 1) as u64))
    }

    #[inline(always)]
    pub fn first(self) -> Option<usize> {
        let bit = self.0.iter().fold(0, |any, word| any | word).trailing_zeros() % 64;
        self.0.iter().position(|word| word >> bit & 1 == 1).map(|word| 8 * bit as usize + word)
    }

    pub fn set(&mut self, lane: usize, value: bool) {
        self.0[lane % 8] = self.0[lane % 8] & !(1 << (lane / 8)) | u64::from(value) << (lane / 8);
    }

    /// The lanes that are set, in no particular order.
    pub fn set_lanes(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let word = self.0.iter().position(|&word| word != 0)?;
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(8 * bit + word)
        })
    }

    pub fn get(self, lane: usize) -> bool {
        self.0[lane % 8] >> (lane / 8) & 1 == 1
    }

    #[inline(always)]
    fn zip(mut self, other: Self, op: impl Fn(u64, u64) -> u64) -> Self {
        for (word, with) in self.0.iter_mut().zip(other.0) {
            *word = op(*word, with);
        }
        self
    }
}

macro_rules! lanewise {
    ($name:ident, $method:ident) => {
        impl $name for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, u64::$method)
            }
        }
    };
}
lanewise!(BitAnd, bitand);
lanewise!(BitOr, bitor);
lanewise!(BitXor, bitxor);

impl Not for Lanes {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ONES
    }
}

/// The portable back end.
impl Vector for Lanes {
    const IS_IN_REGISTERS: bool = false;

    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        *lanes
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        self
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([word; 8])
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    fn shift_up(self, bits: u32) -> Self {
        Self(self.0.map(|word| word << bits))
    }

    #[inline(always)]
    fn shift_down(self, bits: u32) -> Self {
        Self(self.0.map(|word| word >> bits))
    }
}
