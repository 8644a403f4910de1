//! AArch64 kernels: NEON vectors, and carry-less multiplication with PMULL.

use std::arch::aarch64::*;

use super::portable::{schoolbook, square_each};
use super::vector::register_vector;
use super::{CarrylessKernel, Kernel};

register_vector!(Neon([uint64x2_t; 4]) {
    and: vandq_u64, or: vorrq_u64, xor: veorq_u64, splat: vdupq_n_u64,
    is_zero: is_zero, up: shift_up, down: shift_down,
});

#[target_feature(enable = "neon")]
#[inline]
fn is_zero(x: uint64x2_t) -> bool {
    vmaxvq_u32(vreinterpretq_u32_u64(x)) == 0
}

#[target_feature(enable = "neon")]
#[inline]
fn shift_up(x: uint64x2_t, counts: uint64x2_t) -> uint64x2_t {
    vshlq_u64(x, vreinterpretq_s64_u64(counts))
}

#[target_feature(enable = "neon")]
#[inline]
fn shift_down(x: uint64x2_t, counts: uint64x2_t) -> uint64x2_t {
    vshlq_u64(x, vnegq_s64(vreinterpretq_s64_u64(counts)))
}

/// NEON is part of the AArch64 baseline.
pub fn run_neon<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Neon>()
}

#[target_feature(enable = "neon,aes")]
pub fn run_carryless(kernel: impl CarrylessKernel) {
    kernel.run(|x, y| vmull_p64(x, y));
}

#[target_feature(enable = "neon,aes")]
pub fn clmul(a: &[u64], b: &[u64], product: &mut [u64]) {
    schoolbook(a, b, product, |x, y| vmull_p64(x, y));
}

#[target_feature(enable = "neon,aes")]
pub fn clsquare(a: &[u64], square: &mut [u64]) {
    square_each(a, square, |word| vmull_p64(word, word));
}
