//! The logic between the cells and the port `out`. How it is drawn is a promise to users.
//!
//! Output i is its own cell, its site, XORed with a function of cells that are no later output's
//! site. So for any values of the other cells, sites and outputs determine each other, and over a
//! binary maximal cycle every output word is as frequent as any other, but for one that misses the
//! lock-up state. Counts of 2^k and 2^k - 1 have no common factor, so no shorter period is possible.

use serde::{Deserialize, Serialize};

use crate::automaton::any::AnyAutomaton;
use crate::error::{Error, Result};
use crate::math::algebra::Bits;
use crate::math::logic::Logic;
use crate::math::random::SplitMix64;

const USUAL_OUT_BITS: usize = 32;
/// Over GF(q), a cell's low bit is 0 once more often than 1. XORing k of them leaves a bias of
/// q^-k, and k is chosen to bring that below 2 to minus this power.
const BIAS_LOG2: f64 = 32.0;
/// With the site, these fill four LUT4s in two levels. The two XORs are bent, which keeps the
/// output far from every linear function. The OR has degree 4, for linear complexity.
const JOINS: [Join; 3] = [Join::Xor, Join::Xor, Join::Or];

/// The logic between a PRNG's cells and its output bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mix {
    /// XOR three non-linear functions of other cells onto each output
    #[default]
    Nonlinear,
    /// The cells as they are
    None,
}

/// How a term joins `a & b` with `c & d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    Xor,
    Or,
}

/// The XOR of the low bits of some cells, and of some terms of four such bits.
#[derive(Clone, Debug, Default)]
pub struct OutputBit {
    pub taps: Vec<usize>,
    pub terms: Vec<(Join, [usize; 4])>,
}

#[derive(Clone, Debug)]
pub struct OutputStage {
    pub bits: Vec<OutputBit>,
    pub spacing: usize,
    pub mix: Mix,
}

impl OutputBit {
    pub fn evaluate<L: Logic>(&self, logic: &mut L, cell: impl Fn(usize) -> L::Bit) -> L::Bit {
        let linear =
            self.taps.iter().fold(logic.constant(false), |sum, &tap| logic.xor(sum, cell(tap)));
        self.terms.iter().fold(linear, |sum, (join, inputs)| {
            let [a, b, c, d] = inputs.map(&cell);
            let (first, second) = (logic.and(a, b), logic.and(c, d));
            let term =
                if *join == Join::Xor { logic.xor(first, second) } else { logic.or(first, second) };
            logic.xor(sum, term)
        })
    }
}

impl OutputStage {
    pub fn new(
        subject: &AnyAutomaton,
        out_bits: Option<usize>,
        spacing: Option<usize>,
        mix: Mix,
    ) -> Result<Self> {
        let (n, is_binary) = (subject.cells(), subject.q() == 2);
        // Sites move closer only if the outputs would not fit otherwise.
        let spacing = spacing
            .unwrap_or(usize::from(out_bits.is_none_or(|bits| bits <= n.div_ceil(2))))
            .min(n);
        let sites = n.div_ceil(spacing + 1);
        let usual = USUAL_OUT_BITS.min(sites).min(if is_binary { n } else { n.div_ceil(4) });
        let out_bits = out_bits.unwrap_or(usual);
        if !(1..=sites).contains(&out_bits) {
            let cause = format!(
                "{n} cells with a spacing of {spacing} give 1 to {sites} output bits, not {out_bits}"
            );
            return Err(Error::input(cause, "change --out-bits, --spacing or --width"));
        }
        let parities =
            if is_binary { 0 } else { (BIAS_LOG2 / f64::from(subject.q()).log2()) as usize };
        let parities = parities.min((n - out_bits) * 2 / 3);
        let (mut random, mut load) = (SplitMix64::new(n as u64), vec![0; n]);
        let bit = |index: usize| {
            let site = index * (spacing + 1);
            let is_free = |cell: &usize| {
                *cell < site
                    || !cell.is_multiple_of(spacing + 1)
                    || cell / (spacing + 1) >= out_bits
            };
            let mut free: Vec<_> =
                (0..n).filter(is_free).map(|cell| (random.word(), cell)).collect();
            free.sort_unstable();
            let mut taps: Vec<_> = std::iter::once(site)
                .chain(free.drain(..parities).map(|choice| choice.1))
                .collect();
            taps[1..].sort_unstable();
            // The least loaded cells, in their random order.
            free.sort_by_key(|&(_, cell)| load[cell]);
            free.truncate(if mix == Mix::None {
                0
            } else {
                (4 * JOINS.len()).min(free.len() / 4 * 4)
            });
            free.sort_unstable();
            free.iter().for_each(|&(_, cell)| load[cell] += 1);
            let groups = free.chunks_exact(4).map(|group| [0, 1, 2, 3].map(|input| group[input].1));
            OutputBit {
                taps,
                terms: JOINS[JOINS.len() - groups.len()..].iter().copied().zip(groups).collect(),
            }
        };
        Ok(Self { bits: (0..out_bits).map(bit).collect(), spacing, mix })
    }

    /// Outputs that are XORs of cells and nothing more.
    pub fn linear(taps: impl IntoIterator<Item = Vec<usize>>) -> Self {
        let bits = taps.into_iter().map(|taps| OutputBit { taps, terms: Vec::new() }).collect();
        Self { bits, spacing: 0, mix: Mix::None }
    }

    /// Over GF(q) the counting argument fails, so this shows that the output differs from itself
    /// at every largest proper divisor of the period.
    pub fn check_period(&self, subject: &AnyAutomaton, seed: &Bits) -> Result<()> {
        let sample = |first: &Bits| {
            let mut stream = super::Stream::new(subject, self.clone(), first);
            stream.next_block().to_vec()
        };
        let (period, own) = (subject.full_period(), sample(seed));
        for (prime, _) in &subject.table().factor(subject.q().into(), subject.cells()).primes {
            if sample(&subject.jump(seed, &(&period / prime))?) == own {
                let cause = "the output of this core may repeat sooner than its state";
                return Err(Error::input(cause, "use more cells or more output bits"));
            }
        }
        Ok(())
    }
}

/// Pseudo-random cells that do not lock up, so that the first outputs are as good as later ones.
pub fn dense_seed(subject: &AnyAutomaton) -> Option<Bits> {
    let (n, q) = (subject.cells(), usize::from(subject.q()));
    let mut random = SplitMix64::new(!(n as u64));
    std::iter::repeat_with(move || match q {
        2 => Bits::from_words(n, random.words(n.div_ceil(64))),
        _ => subject.state_of(&Vec::from_iter((0..n).map(|_| random.below(q) as u8))),
    })
    .take(256)
    .find(|seed| subject.step(seed) != *seed)
}
