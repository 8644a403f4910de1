//! Karatsuba multiplication over the back end's schoolbook kernel.

use super::words::xor_into;
use crate::math::simd::{Backend, MAX_CLMUL_WORDS};

/// The scratch words that [`multiply`] needs for operands of `len` words.
pub fn scratch_len(len: usize) -> usize {
    if len <= MAX_CLMUL_WORDS { 0 } else { 4 * len.div_ceil(2) + scratch_len(len.div_ceil(2)) }
}

/// `product = a * b`, for operands of equal length.
pub fn multiply(backend: Backend, a: &[u64], b: &[u64], product: &mut [u64], scratch: &mut [u64]) {
    if a.len() <= MAX_CLMUL_WORDS {
        return backend.clmul(a, b, product);
    }
    let half = a.len().div_ceil(2);
    let (a_low, a_high) = a.split_at(half);
    let (b_low, b_high) = b.split_at(half);
    let (low, high) = product.split_at_mut(2 * half);
    multiply(backend, a_low, b_low, low, scratch);
    multiply(backend, a_high, b_high, high, scratch);

    let (sums, scratch) = scratch.split_at_mut(2 * half);
    let (middle, scratch) = scratch.split_at_mut(2 * half);
    let (a_sum, b_sum) = sums.split_at_mut(half);
    a_sum.copy_from_slice(a_low);
    b_sum.copy_from_slice(b_low);
    xor_into(a_sum, a_high);
    xor_into(b_sum, b_high);
    multiply(backend, a_sum, b_sum, middle, scratch);
    backend.vectorize(
        #[inline(always)]
        || {
            xor_into(middle, &product[..2 * half]);
            xor_into(middle, &product[2 * half..]);
            xor_into(&mut product[half..], middle);
        },
    );
}
