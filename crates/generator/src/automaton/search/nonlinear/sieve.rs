//! Reversible candidates that have one fixed point and no short cycle.
//!
//! Let z advance time, L and R be the polynomials of the cells left and right of the replaced one,
//! and L' and R' those without the cell next to it. Every run shows that cell's inputs as
//! (l, c, r) = (L'R, LR, LR') s for some sequence s, and obeys p s = g(l, c, r), where g is what
//! was added to its rule. A cycle of length k is thus a solution modulo z^k - 1.

use super::Candidate;
use crate::automaton::binary::rule;
use crate::math::simd::Backend;

/// Past n minus this, the test for a cycle length costs more than the walks that it saves.
const UNSIEVED_LENGTHS: usize = 7;
const LOW_BITS: usize = 7;

fn multiply(a: u64, b: u64) -> u64 {
    let mut product = [0; 2];
    Backend::current().clmul(&[a], &[b], &mut product);
    product[0]
}

/// The polynomial of a run of cells, and of the same without its last cell.
fn continuant(mask: u32, cells: impl Iterator<Item = usize>) -> (u64, u64) {
    cells.fold((1, 0), |(newer, older), cell| {
        (newer << 1 ^ (newer * u64::from(mask >> cell & 1)) ^ older, newer)
    })
}

fn are_coprime(mut a: u64, mut b: u64) -> bool {
    while b != 0 {
        a = if a.leading_zeros() <= b.leading_zeros() {
            a ^ b << (b.leading_zeros() - a.leading_zeros())
        } else {
            a
        };
        (a, b) = (a.max(b), a.min(b));
    }
    a == 1
}

pub fn add_survivors(width: usize, cell: usize, mask: u32, survivors: &mut Vec<Candidate>) {
    let (left, left_less) = continuant(mask, 0..cell);
    let (right, right_less) = continuant(mask, (cell + 1..width).rev());
    let p = continuant(mask, 0..width).0;
    // With a common factor, some states never reach the replaced cell and cycle on their own.
    if p & 1 == 0 || !are_coprime(left, right) {
        return;
    }
    let inputs = [multiply(left_less, right), multiply(left, right), multiply(left, right_less)];
    // The step is reversible exactly when g ignores a change of its inputs by their constant
    // terms. So g is (u + a)(v + b) + c, for two sums u and v of inputs that such a change keeps.
    let sum = |taps: u8| {
        (0..3).filter(|input| taps & 4 >> input != 0).fold(0, |sum, input| sum ^ inputs[input])
    };
    let mut kept = (1..8).filter(|&taps| sum(taps) & 1 == 0);
    let (Some(u), Some(v)) = (kept.next(), kept.next()) else { return };
    let polys = [sum(u), sum(v), p];

    let [u_fixed, v_fixed, p_fixed] = polys.map(|poly| poly.count_ones() & 1);
    let variants = (0..8u32).filter(|variant| {
        let a = variant & 1;
        let b = variant >> 1 & 1;
        let c = variant >> 2;
        (a & b == c) != ((u_fixed ^ a) & (v_fixed ^ b) ^ c == p_fixed)
    });
    let mut alive: u8 = variants.map(|variant| 1 << variant).sum();
    for length in 2..=width.saturating_sub(UNSIEVED_LENGTHS).max(2) {
        if alive == 0 {
            return;
        }
        alive &= !Backend::current().vectorize(
            #[inline(always)]
            || variants_with_cycle(polys, length),
        );
    }
    let table = |taps: u8| rule::linear([taps & 4 != 0, taps & 2 != 0, taps & 1 != 0]);
    let fill = |bit: u8| (bit & 1).wrapping_neg();
    let extra = |variant: u8| {
        (table(u) ^ fill(variant)) & (table(v) ^ fill(variant >> 1)) ^ fill(variant >> 2)
    };
    survivors.extend(
        (0..8)
            .filter(|variant| alive >> variant & 1 == 1)
            .map(|v| Candidate { mask, extra: extra(v) }),
    );
}

/// The variants, as bits, for which some s that is not constant solves the equation. By rotation,
/// s can start with 1, 0.
#[inline(always)]
fn variants_with_cycle(polys: [u64; 3], length: usize) -> u8 {
    let all = (1u32 << length) - 1;
    let folded = polys
        .map(|poly| (0..64).step_by(length).fold(0, |sum, at| sum ^ (poly >> at) as u32 & all));
    let times_z = |power: usize| {
        folded.map(|poly| {
            ((u64::from(poly) << power).wrapping_mul(1 << length | 1) >> length) as u32 & all
        })
    };
    let low_bits = LOW_BITS.min(length - 2);
    let mut low = [[0; 1 << LOW_BITS]; 3];
    for bit in 0..low_bits {
        for (column, term) in low.iter_mut().zip(times_z(2 + bit)) {
            let (done, rest) = column.split_at_mut(1 << bit);
            rest.iter_mut().zip(done).for_each(|(new, old)| *new = *old ^ term);
        }
    }
    let mut high = folded;
    let mut found = 0;
    for step in 1..=1u32 << (length - 2 - low_bits) {
        let values = || {
            let columns = low[0].iter().zip(&low[1]).zip(&low[2]).take(1 << low_bits);
            columns.map(|((u, v), p)| [u ^ high[0], v ^ high[1], p ^ high[2]])
        };
        // For (a, b) = (0, 0), (1, 0), (0, 1), (1, 1): what c would have to be in every position.
        let constants =
            |[u, v, p]: [u32; 3]| [u & v ^ p, !u & v ^ p, u & !v ^ p, !u & !v & all ^ p];
        let nearest = |value| {
            constants(value).into_iter().fold(u32::MAX, |least, c| least.min((c + 1) & all))
        };
        if values().fold(u32::MAX, |least, value| least.min(nearest(value))) < 2 {
            for (ab, c) in values().flat_map(|value| constants(value).into_iter().enumerate()) {
                found |= u8::from(c == 0) << ab | u8::from(c == all) << (4 + ab);
            }
        }
        let term = times_z((2 + low_bits + step.trailing_zeros() as usize) % length);
        high = [high[0] ^ term[0], high[1] ^ term[1], high[2] ^ term[2]];
    }
    found
}
