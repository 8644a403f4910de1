//! Orders in which to try the polynomials of a degree.

use crate::math::algebra::{Bits, FactorTable, Poly};
use crate::math::random::SplitMix64;

pub type Candidates = Box<dyn Iterator<Item = Poly> + Send>;

/// By the number of terms, and then as numbers. An even number of terms is never irreducible.
pub fn by_weight(degree: usize) -> Candidates {
    let middles = (1..degree).step_by(2).flat_map(move |count| {
        (count..degree).flat_map(move |top| {
            colex(top - 1, count - 1).map(move |rest| [rest, vec![top]].concat())
        })
    });
    Box::new(middles.map(move |middle| Poly::from_exponents(middle.into_iter().chain([degree, 0]))))
}

/// Choices of `count` exponents from 1 to `top`, ascending as numbers.
fn colex(top: usize, count: usize) -> Box<dyn Iterator<Item = Vec<usize>> + Send> {
    if count == 0 {
        return Box::new(std::iter::once(Vec::new()));
    }
    Box::new((count..=top).flat_map(move |last| {
        colex(last - 1, count - 1).map(move |rest| [rest, vec![last]].concat())
    }))
}

fn with_middle(degree: usize, middle: Vec<u64>) -> Poly {
    Poly::from_exponents(
        Bits::from_words(degree - 1, middle).ones().map(|bit| bit + 1).chain([degree, 0]),
    )
}

pub fn ascending(degree: usize) -> Candidates {
    Box::new((0..1u64 << (degree - 1).min(63)).map(move |middle| with_middle(degree, vec![middle])))
}

/// A seeded order without repeats: the low middle terms are a permutation of a counter.
pub fn shuffled(degree: usize, seed: u64) -> Candidates {
    let mut random = SplitMix64::new(seed);
    let bits = (degree - 1).min(63);
    let key = random.word();
    Box::new((0..1u64 << bits).map(move |count| {
        let mut middle = random.words(degree.div_ceil(64));
        middle[0] = middle[0] >> bits << bits | permute(count, bits, key);
        with_middle(degree, middle)
    }))
}

/// A keyed bijection on numbers of `bits` bits.
pub fn permute(value: u64, bits: usize, key: u64) -> u64 {
    let mask = u64::MAX >> (64 - bits);
    (0..3).fold(value, |value, round| {
        let mixed =
            value.wrapping_add(key >> (16 * round)).wrapping_mul(0x9e37_79b9_7f4a_7c15) & mask;
        mixed ^ mixed >> bits.div_ceil(2)
    })
}

/// The first primitive polynomial by weight. `None` when 2^degree - 1 is not factored.
pub fn lightest_primitive(degree: usize, table: &FactorTable) -> Option<Poly> {
    table
        .is_complete(2, degree)
        .then(|| by_weight(degree).find(|p| super::is_primitive(p, table)))?
}
