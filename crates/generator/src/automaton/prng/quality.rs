//! Two things that statistical batteries are slow to find: linearity, and outputs that echo
//! their neighbours.

use rayon::prelude::*;

use super::{OutputStage, Stream};
use crate::automaton::any::AnyAutomaton;
use crate::math::algebra::{Bits, words};
use crate::math::simd::{Backend, LANES};

/// Neighbours are compared at lags up to this many clocks either way.
const MAX_LAG: usize = 8;
/// A random sequence stays within this of half its length, but for a chance of 2^-60.
const COMPLEXITY_MARGIN: usize = 32;

pub struct Quality {
    pub samples: usize,
    /// For each output: the shortest LFSR that gives the samples.
    pub linear_complexity: Vec<usize>,
    /// For each output and the next, in the same clock: from -1 to 1.
    pub correlation: Vec<f64>,
    /// The same at the lag where it is strongest, with that lag of the second behind the first.
    pub lagged: Vec<(f64, isize)>,
}

impl Quality {
    pub fn measure(
        automaton: &AnyAutomaton,
        stage: &OutputStage,
        seed: &Bits,
        samples: usize,
    ) -> Self {
        let samples = samples.next_multiple_of(LANES);
        let mut stream = Stream::new(automaton, stage.clone(), seed);
        let mut sequences = vec![Bits::zero(samples); stage.bits.len()];
        for start in (0..samples).step_by(LANES) {
            for (sequence, lanes) in sequences.iter_mut().zip(stream.next_lanes()) {
                lanes.set_lanes().for_each(|lane| sequence.flip(start + lane));
            }
        }
        let strongest = |pair: &[Bits]| {
            let lags =
                (-(MAX_LAG as isize)..=MAX_LAG as isize).map(|lag| (correlation(pair, lag), lag));
            lags.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).unwrap_or_default()
        };
        Self {
            samples,
            linear_complexity: sequences.par_iter().map(linear_complexity).collect(),
            correlation: sequences.windows(2).map(|pair| correlation(pair, 0)).collect(),
            lagged: sequences.par_windows(2).map(strongest).collect(),
        }
    }

    /// Whether the samples were too few to show the whole complexity.
    pub fn is_lower_bound(&self, complexity: usize) -> bool {
        complexity + COMPLEXITY_MARGIN >= self.samples / 2
    }
}

fn correlation(pair: &[Bits], lag: isize) -> f64 {
    let (early, late) = if lag >= 0 { (&pair[0], &pair[1]) } else { (&pair[1], &pair[0]) };
    let mut differences = early.resized(early.width() - 64);
    words::xor_shifted_down(differences.words_mut(), late.words(), lag.unsigned_abs());
    1.0 - 2.0 * differences.count_ones() as f64 / differences.width() as f64
}

/// Berlekamp and Massey's algorithm. It keeps each connection polynomial multiplied by the
/// sequence, so that a discrepancy is a single bit.
fn linear_complexity(sequence: &Bits) -> usize {
    let mut current = sequence.words().to_vec();
    // The earlier product, from the word that holds its first discrepancy, and where that lies.
    let mut earlier = [&[1 << 63], sequence.words()].concat();
    let mut earlier_at = 63;
    Backend::current().vectorize(
        #[inline(always)]
        || {
            let mut length = 0;
            for time in 0..sequence.width() {
                if !words::bit(&current, time) {
                    continue;
                }
                let saved = (2 * length <= time).then(|| current[time / 64..].to_vec());
                match time.checked_sub(earlier_at) {
                    Some(shift) => words::xor_shifted(&mut current, &earlier, shift),
                    None => words::xor_shifted_down(&mut current, &earlier, earlier_at - time),
                }
                if let Some(saved) = saved {
                    (earlier, earlier_at, length) = (saved, time % 64, time + 1 - length);
                }
            }
            length
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::binary::tests::random_state;
    use crate::math::algebra::Echelon;
    use crate::math::random::SplitMix64;

    /// The fewest earlier terms that each term is a fixed sum of, by solving for the sum.
    fn naive_complexity(s: &Bits) -> usize {
        let fits = |length: usize| {
            let column = |offset| Bits::from_fn(s.width() - length, |time| s.get(time + offset));
            let mut span = Echelon::new(s.width() - length);
            (0..length).for_each(|offset| _ = span.insert(column(offset)));
            !span.insert(column(length))
        };
        (0..=s.width()).find(|&length| fits(length)).unwrap()
    }

    #[test]
    fn berlekamp_massey_matches_linear_algebra() {
        let mut random = SplitMix64::new(1);
        for round in 0..300 {
            let dense = random_state(&mut random, 1 + round);
            let sequence = Bits::from_fn(dense.width(), |time| {
                dense.get(time) && random.below(1 + round % 3 * 30) == 0
            });
            assert_eq!(linear_complexity(&sequence), naive_complexity(&sequence), "{sequence:?}");
        }
    }
}
