//! The logic between the cells and the port `out`.
//!
//! Output i is its own cell, its site, XORed with a function of cells that are no later output's
//! site. So for any values of the other cells, sites and outputs determine each other, and over a
//! binary maximal cycle every output word is as frequent as any other, but for one that misses the
//! lock-up state. Counts of 2^k and 2^k - 1 have no common factor, so no shorter period is possible.

use mlca_base::error::{Error, Result};
use serde::{Deserialize, Serialize};

use super::echoes::Echoes;
use super::wiring::{self, Sites};
use crate::automaton::any::AnyAutomaton;
use crate::math::algebra::Bits;
use crate::math::logic::Logic;
use crate::math::random::SplitMix64;

const USUAL_OUT_BITS: usize = 32;
/// Over GF(q), a cell's low bit is 0 once more often than 1. XORing k of them leaves a bias of
/// q^-k, and k is chosen to bring that below 2 to minus this power.
const BIAS_LOG2: f64 = 32.0;

/// The logic between a PRNG's cells and its output bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mix {
    /// XOR three non-linear functions of other cells onto each output. It fails PractRand
    #[default]
    Nonlinear,
    /// The cells as they are
    None,
    /// Recommended: XOR three other cells, and a function of three shared terms, onto each output
    Strong,
}

/// How a term joins `a & b` with `c & d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    Xor,
    Or,
}

/// A function of the low bits of four cells, a, b, c and d.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub join: Join,
    pub cells: [usize; 4],
    pub is_inverted: [bool; 4],
}

/// The XOR of the low bits of some cells, of some terms, and of the OR of two more.
#[derive(Clone, Debug, Default)]
pub struct OutputBit {
    pub taps: Vec<usize>,
    pub terms: Vec<usize>,
    pub either: Option<[usize; 2]>,
}

#[derive(Clone, Debug)]
pub struct OutputStage {
    pub terms: Vec<Term>,
    pub bits: Vec<OutputBit>,
    pub spacing: usize,
    pub mix: Mix,
}

impl Term {
    fn evaluate<L: Logic>(&self, logic: &mut L, cell: impl Fn(usize) -> L::Bit) -> L::Bit {
        let [a, b, c, d] = std::array::from_fn(|input| {
            let bit = cell(self.cells[input]);
            if self.is_inverted[input] { logic.not(bit) } else { bit }
        });
        let first = logic.and(a, b);
        let second = logic.and(c, d);
        if self.join == Join::Xor { logic.xor(first, second) } else { logic.or(first, second) }
    }
}

impl OutputStage {
    pub fn new(
        automaton: &AnyAutomaton,
        out_bits: Option<usize>,
        spacing: Option<usize>,
        mix: Mix,
    ) -> Result<Self> {
        let n = automaton.cells();
        let is_binary = automaton.q() == 2;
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
            if is_binary { 0 } else { (BIAS_LOG2 / f64::from(automaton.q()).log2()) as usize };
        let parities = parities.min((n - out_bits) * 2 / 3);
        let sites = Sites { cells: n, count: out_bits, pitch: spacing + 1 };
        let (terms, bits) = match mix {
            Mix::None => wiring::with_own_terms(sites, parities, &[]),
            Mix::Nonlinear => wiring::with_own_terms(sites, parities, &wiring::OWN_JOINS),
            Mix::Strong => wiring::with_shared_terms(sites, parities, Echoes::new(automaton))?,
        };
        Ok(Self { terms, bits, spacing, mix })
    }

    /// Outputs that are XORs of cells and nothing more.
    pub fn linear(taps: impl IntoIterator<Item = Vec<usize>>) -> Self {
        let bits = taps.into_iter().map(|taps| OutputBit { taps, ..OutputBit::default() });
        Self { terms: Vec::new(), bits: bits.collect(), spacing: 0, mix: Mix::None }
    }

    /// This stage, after outputs that are XORs of cells.
    pub fn after(mut self, taps: impl IntoIterator<Item = Vec<usize>>) -> Self {
        self.bits.splice(..0, Self::linear(taps).bits);
        self
    }

    pub fn evaluate<L: Logic>(&self, logic: &mut L, cell: impl Fn(usize) -> L::Bit) -> Vec<L::Bit> {
        let terms = Vec::from_iter(self.terms.iter().map(|term| term.evaluate(logic, &cell)));
        let output = |bit: &OutputBit| {
            let either = bit.either.map(|[first, second]| logic.or(terms[first], terms[second]));
            let taps = bit.taps.iter();
            let own = bit.terms.iter().map(|&term| terms[term]);
            let addends = taps.map(|&tap| cell(tap)).chain(own).chain(either);
            addends.fold(logic.constant(false), |sum, addend| logic.xor(sum, addend))
        };
        self.bits.iter().map(output).collect()
    }

    /// Over GF(q) the counting argument fails, so this shows that the output differs from itself
    /// at every largest proper divisor of the period.
    pub fn check_period(&self, automaton: &AnyAutomaton, seed: &Bits) -> Result<()> {
        let sample = |first: &Bits| {
            let mut stream = super::Stream::new(automaton, self.clone(), first);
            stream.next_block().to_vec()
        };
        let period = automaton.full_period();
        let own = sample(seed);
        for (prime, _) in &automaton.table().factor(automaton.q().into(), automaton.cells()).primes
        {
            if sample(&automaton.jump(seed, &(&period / prime))?) == own {
                let cause = "the output of this core may repeat sooner than its state";
                return Err(Error::input(cause, "use more cells or more output bits"));
            }
        }
        Ok(())
    }
}

/// Pseudo-random cells that do not lock up, so that the first outputs are as good as later ones.
pub fn dense_seed(automaton: &AnyAutomaton) -> Option<Bits> {
    let n = automaton.cells();
    let q = usize::from(automaton.q());
    let mut random = SplitMix64::new(!(n as u64));
    std::iter::repeat_with(move || match q {
        2 => Bits::from_words(n, random.words(n.div_ceil(64))),
        _ => automaton.state_of(&Vec::from_iter((0..n).map(|_| random.below(q) as u8))),
    })
    .take(256)
    .find(|seed| automaton.step(seed) != *seed)
}
