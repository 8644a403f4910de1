//! Carry-less multiplication in plain integer arithmetic, and the loops that back ends with a
//! one-word multiplier share.

#[inline(always)]
pub fn schoolbook(a: &[u64], b: &[u64], product: &mut [u64], multiply: impl Fn(u64, u64) -> u128) {
    product.fill(0);
    for (offset, &x) in a.iter().enumerate() {
        let mut carry = 0;
        for (out, &y) in product[offset..].iter_mut().zip(b) {
            let term = multiply(x, y);
            *out ^= term as u64 ^ carry;
            carry = (term >> 64) as u64;
        }
        product[offset + b.len()] ^= carry;
    }
}

#[inline(always)]
pub fn square_each(a: &[u64], square: &mut [u64], square_word: impl Fn(u64) -> u128) {
    for (pair, &word) in square.chunks_exact_mut(2).zip(a) {
        let wide = square_word(word);
        pair[0] = wide as u64;
        pair[1] = (wide >> 64) as u64;
    }
}

pub fn clmul(a: &[u64], b: &[u64], product: &mut [u64]) {
    schoolbook(a, b, product, multiply_words);
}

pub fn clsquare(a: &[u64], square: &mut [u64]) {
    square_each(a, square, |word| {
        u128::from(spread(word as u32)) | u128::from(spread((word >> 32) as u32)) << 64
    });
}

/// Horner's rule on four bits of `y` at a time.
#[inline]
pub fn multiply_words(x: u64, y: u64) -> u128 {
    let mut multiples = [0u128; 16];
    for digit in 1..16 {
        multiples[digit] = multiples[digit / 2] << 1 ^ (u128::from(x) * (digit as u128 & 1));
    }
    (0..16).rev().fold(0, |sum, nibble| sum << 4 ^ multiples[(y >> (4 * nibble)) as usize & 15])
}

/// Moves bit i to bit 2i.
fn spread(half: u32) -> u64 {
    let mut x = u64::from(half);
    x = (x | x << 16) & 0x0000_ffff_0000_ffff;
    x = (x | x << 8) & 0x00ff_00ff_00ff_00ff;
    x = (x | x << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    x = (x | x << 2) & 0x3333_3333_3333_3333;
    (x | x << 1) & 0x5555_5555_5555_5555
}
