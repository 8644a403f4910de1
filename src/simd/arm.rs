//! Carry-less multiplication with AArch64's PMULL.

use std::arch::aarch64::vmull_p64;

use super::portable::{schoolbook, square_each};

#[target_feature(enable = "neon,aes")]
pub fn clmul(a: &[u64], b: &[u64], product: &mut [u64]) {
    schoolbook(a, b, product, |x, y| vmull_p64(x, y));
}

#[target_feature(enable = "neon,aes")]
pub fn clsquare(a: &[u64], square: &mut [u64]) {
    square_each(a, square, |word| vmull_p64(word, word));
}
