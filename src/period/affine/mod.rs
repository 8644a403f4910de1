//! Machines that are a matrix in all but a few states: recovering them, and following them.

mod errors;
mod exceptions;
mod route;

use errors::Errors;
use mlca_base::limits::MAX_EXCEPTIONS;
use mlca_generator::math::algebra::{AffineMap, Bits};
pub use route::Route;

use super::machine::{Machine, Runner};

/// Up to this width, every state is tried.
const TABULATED_BITS: usize = 16;
/// A guess fails if one of the states that it samples is an exception.
const GUESSES: u64 = 3;
/// Of 128 trials. Even a single AND of three bits fails about fifty.
const MAX_AFFINITY_FAULTS: u32 = 4;

#[derive(Clone, Debug)]
pub struct Recovered {
    pub map: AffineMap,
    /// Every state in which the machine departs from the map, with where it goes instead.
    pub exceptions: Vec<(Bits, Bits)>,
}

impl Recovered {
    /// `None` unless it is proved to be the machine in every state.
    pub fn new(machine: &Machine) -> Option<Self> {
        if machine.flops() <= TABULATED_BITS {
            return Self::from_table(machine);
        }
        let faults = machine.affinity_faults();
        if machine.next.iter().any(|literal| faults[literal.node()] > MAX_AFFINITY_FAULTS) {
            return None;
        }
        (0..GUESSES).find_map(|seed| Self::by_proof(machine, &faults, seed))
    }

    pub(super) fn by_proof(machine: &Machine, faults: &[u32], seed: u64) -> Option<Self> {
        let (map, errors) = Errors::new(machine, faults, seed);
        let exception = |state: &Bits| {
            let next = Runner::new(machine, state).step().clone();
            (next != map.apply(state)).then_some(next)
        };
        let mut exceptions = exceptions::find(&errors, machine.flops(), exception)?;
        exceptions.sort_by_key(|(state, _)| state.to_number());
        Some(Self { map, exceptions })
    }

    /// Each bit's nearest affine function is the peak of its Walsh spectrum.
    fn from_table(machine: &Machine) -> Option<Self> {
        let width = machine.flops();
        let bits = |value| Bits::from_words(width, vec![value]);
        let mut table = Vec::new();
        for first in (0..1u64 << width).step_by(64) {
            let words = machine.simulate(|bit| {
                (0..64).fold(0, |word, lane| word | ((first + lane) >> bit & 1) << lane)
            });
            let next = |lane: u64| {
                machine
                    .next
                    .iter()
                    .rev()
                    .fold(0u64, |value, literal| value << 1 | literal.word(&words) >> lane & 1)
            };
            table.extend((0..64.min(1 << width)).map(next));
        }
        let nearest = |bit| {
            let mut spectrum =
                Vec::from_iter(table.iter().map(|next: &u64| 1 - 2 * (next >> bit & 1) as i32));
            for half in (0..width).map(|level| 1 << level) {
                for (low, high) in
                    spectrum.chunks_mut(2 * half).map(|block| block.split_at_mut(half))
                {
                    low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
                }
            }
            let row = (0..spectrum.len()).max_by_key(|&row| spectrum[row].abs()).unwrap_or(0);
            (bits(row as u64), spectrum[row] < 0)
        };
        let (rows, constant): (Vec<_>, Vec<_>) = (0..width).map(nearest).unzip();
        let map = AffineMap::from_rows(&rows, Bits::from_fn(width, |bit| constant[bit]));
        let pairs = table.iter().zip(0..).map(|(&next, state)| (bits(state), bits(next)));
        // In a narrow machine, a product of a few bits would pass for a few exceptions.
        let most = (table.len() >> 8).clamp(2, MAX_EXCEPTIONS).min(table.len() / 8);
        let exceptions =
            Vec::from_iter(pairs.filter(|(state, next)| map.apply(state) != *next).take(most + 1));
        (exceptions.len() <= most).then_some(Self { map, exceptions })
    }

    pub fn step(&self, state: &Bits) -> Bits {
        let exception = self.exceptions.iter().find(|(from, _)| from == state);
        exception.map_or_else(|| self.map.apply(state), |(_, to)| to.clone())
    }
}
