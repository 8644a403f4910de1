//! Loops over bit strings packed into words, lowest bit first. They are inlined so that
//! `Backend::vectorize` can compile them for its instruction set.

#[inline(always)]
pub fn bit(words: &[u64], index: usize) -> bool {
    words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
}

#[inline(always)]
pub fn flip(words: &mut [u64], index: usize) {
    words[index / 64] ^= 1 << (index % 64);
}

/// All ones for true, zero for false.
#[inline(always)]
pub fn mask(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

/// One more than the index of the highest set bit.
#[inline(always)]
pub fn bit_len(words: &[u64]) -> usize {
    let top = words.iter().rposition(|&word| word != 0);
    top.map_or(0, |top| 64 * (top + 1) - words[top].leading_zeros() as usize)
}

/// The indices of the set bits, ascending.
pub fn ones(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let nonzero = |word: u64| (word != 0).then_some(word);
        std::iter::successors(nonzero(word), move |rest| nonzero(rest & (rest - 1)))
            .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
    })
}

/// Clears the bits of the last word that lie at or past `width`.
#[inline(always)]
pub fn truncate(words: &mut [u64], width: usize) {
    if let Some(last) = words.last_mut() {
        *last &= !0 >> (width.wrapping_neg() % 64);
    }
}

#[inline(always)]
pub fn xor_into(target: &mut [u64], source: &[u64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target ^= source;
    }
}

/// `target ^= source << shift`. Bits that pass the end of `target` are dropped.
#[inline(always)]
pub fn xor_shifted(target: &mut [u64], source: &[u64], shift: usize) {
    let target = &mut target[shift / 64..];
    let up = shift % 64;
    if up == 0 || source.is_empty() || target.is_empty() {
        return xor_into(target, source);
    }
    target[0] ^= source[0] << up;
    for ((target, high), low) in target[1..].iter_mut().zip(&source[1..]).zip(source) {
        *target ^= high << up | low >> (64 - up);
    }
    if let Some(last) = target.get_mut(source.len()) {
        *last ^= source[source.len() - 1] >> (64 - up);
    }
}

/// `target ^= source >> shift`. `source` must reach one word past the last one needed.
#[inline(always)]
pub fn xor_shifted_down(target: &mut [u64], source: &[u64], shift: usize) {
    let source = &source[shift / 64..];
    let down = shift % 64;
    if down == 0 {
        return xor_into(target, source);
    }
    for ((target, low), high) in target.iter_mut().zip(source).zip(&source[1..]) {
        *target ^= low >> down | high << (64 - down);
    }
}
