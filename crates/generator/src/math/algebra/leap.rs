//! Some sixty steps of Euclid's algorithm or of a continued fraction, taken at once. The steps are
//! found on two words, and then applied to the whole pair as a matrix (Lehmer).

use super::words::mask;
use crate::math::simd::{Backend, CarrylessKernel};

/// The most steps of degree 1 whose product fits in words.
pub const LEAP_STEPS: usize = 63;

/// Row i says how to make the new polynomial i from the two old ones.
#[derive(Clone, Copy)]
pub struct Leap(pub [[u64; 2]; 2]);

impl Leap {
    pub const NONE: Self = Self([[1, 0], [0, 1]]);

    /// Then (older, newer) becomes (newer, (x + constant) * newer + coupling * older).
    #[inline(always)]
    pub fn three_term_step(&mut self, constant: bool, coupling: bool) {
        let [older, newer] = self.0;
        let constant = mask(constant);
        let coupling = mask(coupling);
        let next = |side: usize| newer[side] << 1 ^ newer[side] & constant ^ older[side] & coupling;
        self.0 = [newer, [next(0), next(1)]];
    }

    /// Euclid's steps on the leading bits of a pair, as far as those bits decide them.
    #[inline(always)]
    pub fn of_euclid(mut a: u64, mut b: u64) -> Self {
        // Each row is two halves of a word, since no entry passes degree 31.
        let mut a_row = 1u64;
        let mut b_row = 1u64 << 32;
        loop {
            let is_smaller = mask(a < b);
            let values = (a ^ b) & is_smaller;
            let rows = (a_row ^ b_row) & is_smaller;
            (a, b, a_row, b_row) = (a ^ values, b ^ values, a_row ^ rows, b_row ^ rows);
            if b >> 32 == 0 {
                return Self([a_row, b_row].map(|row| [row & 0xffff_ffff, row >> 32]));
            }
            let shift = b.leading_zeros() - a.leading_zeros();
            (a, a_row) = (a ^ b << shift, a_row ^ b_row << shift);
        }
    }

    /// Bits that pass the end of the words are dropped.
    pub fn apply(self, backend: Backend, a: &mut [u64], b: &mut [u64]) {
        backend.run_carryless(Application(self, a, b));
    }
}

struct Application<'a>(Leap, &'a mut [u64], &'a mut [u64]);

impl CarrylessKernel for Application<'_> {
    #[inline(always)]
    fn run(self, multiply: impl Fn(u64, u64) -> u128 + Copy) {
        let Self(Leap([first, second]), a, b) = self;
        let mut carries = [0; 2];
        for (a, b) in a.iter_mut().zip(b) {
            let new_a = multiply(first[0], *a) ^ multiply(first[1], *b);
            let new_b = multiply(second[0], *a) ^ multiply(second[1], *b);
            (*a, *b) = (new_a as u64 ^ carries[0], new_b as u64 ^ carries[1]);
            carries = [(new_a >> 64) as u64, (new_b >> 64) as u64];
        }
    }
}
