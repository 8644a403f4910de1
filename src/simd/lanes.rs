//! One bit of each of 512 independent states, and conversion from and to ordinary words.

use std::ops::{BitAnd, BitOr, BitXor, Not};

pub const LANES: usize = 512;

/// One AVX-512 register, two of AVX2 or four of NEON. Lane k is bit k / 8 of word k % 8, the
/// order in which [`gather`] finds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Lanes([u64; 8]);

impl Lanes {
    pub const ZERO: Self = Self([0; 8]);
    pub const ONES: Self = Self([!0; 8]);

    #[inline(always)]
    pub fn splat(word: u64) -> Self {
        Self([word; 8])
    }

    #[inline(always)]
    pub fn all(value: bool) -> Self {
        Self::splat(u64::from(value).wrapping_neg())
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub fn only(lane: usize) -> Self {
        let mut lanes = Self::ZERO;
        lanes.0[lane % 8] = 1 << (lane / 8);
        lanes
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

/// Transposes eight 64 x 64 bit matrices at once.
#[inline(always)]
fn transpose(rows: &mut [Lanes]) {
    #[inline(always)]
    fn swap_blocks<const SIZE: usize>(rows: &mut [Lanes], mask: u64) {
        for pair in rows.chunks_exact_mut(2 * SIZE) {
            let (upper, lower) = pair.split_at_mut(SIZE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let moved = upper.zip(*lower, |a, b| (a >> SIZE ^ b) & mask);
                *upper = upper.zip(moved, |a, moved| a ^ moved << SIZE);
                *lower = *lower ^ moved;
            }
        }
    }
    swap_blocks::<32>(rows, 0x0000_0000_ffff_ffff);
    swap_blocks::<16>(rows, 0x0000_ffff_0000_ffff);
    swap_blocks::<8>(rows, 0x00ff_00ff_00ff_00ff);
    swap_blocks::<4>(rows, 0x0f0f_0f0f_0f0f_0f0f);
    swap_blocks::<2>(rows, 0x3333_3333_3333_3333);
    swap_blocks::<1>(rows, 0x5555_5555_5555_5555);
}

/// Slices up to 512 records that start `stride` words apart: `bits[i]` becomes bit i of each.
/// `bits` holds a multiple of 64 entries. Lanes past the last record are zero.
#[inline(always)]
pub fn gather(records: &[u64], stride: usize, bits: &mut [Lanes]) {
    for (column, rows) in bits.chunks_exact_mut(64).enumerate() {
        for (row, lanes) in rows.iter_mut().enumerate() {
            for (slot, word) in lanes.0.iter_mut().enumerate() {
                *word = records.get((8 * row + slot) * stride + column).copied().unwrap_or(0);
            }
        }
        transpose(rows);
    }
}
