//! x86-64 kernels: PCLMULQDQ, VPCLMULQDQ, and entry points compiled for AVX2 and AVX-512.

use std::arch::x86_64::*;

use super::portable::square_each;
use super::vector::register_vector;
use super::{CarrylessKernel, Kernel, MAX_CLMUL_WORDS};

register_vector!(Avx2([__m256i; 2]) {
    and: _mm256_and_si256, or: _mm256_or_si256, xor: _mm256_xor_si256, splat: _mm256_set1_epi64x,
    is_zero: is_zero_256, up: _mm256_sllv_epi64, down: _mm256_srlv_epi64,
});

register_vector!(Avx512([__m512i; 1]) {
    and: _mm512_and_si512, or: _mm512_or_si512, xor: _mm512_xor_si512, splat: _mm512_set1_epi64,
    is_zero: is_zero_512, up: _mm512_sllv_epi64, down: _mm512_srlv_epi64,
});

#[target_feature(enable = "avx2")]
#[inline]
fn is_zero_256(x: __m256i) -> bool {
    _mm256_testz_si256(x, x) == 1
}

#[target_feature(enable = "avx512f")]
#[inline]
fn is_zero_512(x: __m512i) -> bool {
    _mm512_test_epi64_mask(x, x) == 0
}

#[target_feature(enable = "avx2,popcnt")]
pub fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

#[target_feature(enable = "avx512f,avx512vl,popcnt")]
pub fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx512>()
}

#[target_feature(enable = "avx2,popcnt")]
pub fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx512f,avx512vl,popcnt")]
pub fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx2,pclmulqdq")]
#[inline]
fn multiply_words(x: u64, y: u64) -> __m128i {
    _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(x as i64), _mm_cvtsi64_si128(y as i64))
}

#[target_feature(enable = "avx2,pclmulqdq")]
pub fn run_carryless(kernel: impl CarrylessKernel) {
    kernel.run(|x, y| bytemuck::cast(multiply_words(x, y)));
}

/// Sums each column of the product in a register, so every word is stored once.
#[target_feature(enable = "avx2,pclmulqdq")]
pub fn clmul(a: &[u64], b: &[u64], product: &mut [u64]) {
    let mut sum = _mm_setzero_si128();
    for (column, out) in product.iter_mut().enumerate() {
        let first = (column + 1).saturating_sub(b.len());
        for (&x, &y) in a[first..].iter().zip(b[..column + 1 - first].iter().rev()) {
            sum = _mm_xor_si128(sum, multiply_words(x, y));
        }
        *out = _mm_cvtsi128_si64(sum) as u64;
        sum = _mm_srli_si128::<8>(sum);
    }
}

#[target_feature(enable = "avx2,pclmulqdq")]
pub fn clsquare(a: &[u64], square: &mut [u64]) {
    square_each(a, square, |word| bytemuck::cast(multiply_words(word, word)));
}

/// The first eight words, or as many as there are, padded with zeros.
#[target_feature(enable = "avx512f")]
#[inline]
fn load(words: &[u64]) -> __m512i {
    let mask = ((1u32 << words.len().min(8)) - 1) as u8;
    // SAFETY: the mask covers only words inside the slice, and masked-off words are not read.
    unsafe { _mm512_maskz_loadu_epi64(mask, words.as_ptr().cast()) }
}

#[target_feature(enable = "avx512f")]
#[inline]
fn store(words: &mut [u64], vector: __m512i) {
    let mask = ((1u32 << words.len().min(8)) - 1) as u8;
    // SAFETY: the mask covers only words inside the slice, and masked-off words are not written.
    unsafe { _mm512_mask_storeu_epi64(words.as_mut_ptr().cast(), mask, vector) }
}

/// Eight columns at a time. Products that start on an odd column are summed apart and moved up
/// one word at the end.
#[target_feature(enable = "avx512f,vpclmulqdq")]
pub fn clmul_wide(a: &[u64], b: &[u64], product: &mut [u64]) {
    let mut padded = [0; MAX_CLMUL_WORDS + 16];
    padded[8..8 + b.len()].copy_from_slice(b);
    let mut previous_odd = _mm512_setzero_si512();
    for (block, out) in product.chunks_mut(8).enumerate() {
        let column = 8 * block;
        let mut even = _mm512_setzero_si512();
        let mut odd = _mm512_setzero_si512();
        let first = (column + 1).saturating_sub(b.len());
        let windows = padded[..column + 16 - first].windows(8).rev();
        for (&x, window) in a[first..a.len().min(column + 8)].iter().zip(windows) {
            let x = _mm512_set1_epi64(x as i64);
            let y = load(window);
            even = _mm512_xor_si512(even, _mm512_clmulepi64_epi128::<0x00>(x, y));
            odd = _mm512_xor_si512(odd, _mm512_clmulepi64_epi128::<0x10>(x, y));
        }
        store(out, _mm512_xor_si512(even, _mm512_alignr_epi64::<7>(odd, previous_odd)));
        previous_odd = odd;
    }
}

#[target_feature(enable = "avx512f,vpclmulqdq")]
pub fn clsquare_wide(a: &[u64], square: &mut [u64]) {
    let interleave = _mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7);
    let squared = |words| {
        let x = _mm512_permutexvar_epi64(interleave, words);
        [_mm512_clmulepi64_epi128::<0x00>(x, x), _mm512_clmulepi64_epi128::<0x11>(x, x)]
    };
    let (whole, rest) = a.as_chunks::<8>();
    let (outputs, out) = square.as_chunks_mut::<16>();
    for (words, output) in whole.iter().zip(outputs) {
        *output = bytemuck::cast(squared(bytemuck::cast(*words)));
    }
    let [first, second] = squared(load(rest));
    let (low, high) = out.split_at_mut(out.len().min(8));
    store(low, first);
    store(high, second);
}
