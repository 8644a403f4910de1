//! One state at a time, 64 cells to a word.

use std::ops::{BitAnd, BitXor};

use num_bigint::BigUint;

use crate::automaton::binary::{Automaton, Boundary, rule};
use crate::math::algebra::{Bits, Echelon, Poly, words};

/// Where a state leads: onto a cycle of `period` states, after `tail` steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Orbit {
    pub tail: u64,
    pub period: BigUint,
}

#[derive(Clone, Debug)]
pub struct Stepper {
    automaton: Automaton,
    /// For each word of cells, one mask for each row of their truth tables.
    tables: Vec<[u64; 8]>,
    /// Whether a step is two shifts, a mask and an inversion.
    is_word_hybrid: bool,
    before_first: Option<usize>,
    after_last: Option<usize>,
}

/// Looks up a truth table in every bit position at once.
#[inline(always)]
pub fn look_up<W>(row: impl Fn(usize) -> W, [left, centre, right]: [W; 3]) -> W
where
    W: Copy + BitAnd<Output = W> + BitXor<Output = W>,
{
    #[inline(always)]
    fn select<W: Copy + BitAnd<Output = W> + BitXor<Output = W>>(by: W, zero: W, one: W) -> W {
        zero ^ by & (zero ^ one)
    }
    let low = select(centre, select(right, row(0), row(1)), select(right, row(2), row(3)));
    let high = select(centre, select(right, row(4), row(5)), select(right, row(6), row(7)));
    select(left, low, high)
}

impl Stepper {
    pub fn new(automaton: &Automaton) -> Self {
        let mask = |rules: &[u8], row| {
            rules.iter().rev().fold(0, |mask, rule| mask << 1 | u64::from(rule >> row & 1))
        };
        let table = |rules| std::array::from_fn(|row| mask(rules, row));
        Self {
            tables: automaton.rules().chunks(64).map(table).collect(),
            is_word_hybrid: automaton.is_plain()
                && automaton.boundary() == Boundary::Null
                && automaton.rules().iter().all(|&r| rule::is_hybrid(r)),
            before_first: automaton.neighbours(0)[0],
            after_last: automaton.neighbours(automaton.width() - 1)[2],
            automaton: automaton.clone(),
        }
    }

    pub fn step(&self, state: &mut Bits) {
        if let Some(lockup) = self.automaton.spliced() {
            let state_words = state.words();
            let lockup = lockup.words();
            if state_words[0] ^ lockup[0] < 2 && state_words[1..] == lockup[1..] {
                state.flip(0);
            }
        }
        self.automaton.disguise(state);
        self.apply_rules(state.words_mut());
        self.automaton.disguise(state);
    }

    pub fn stepped(&self, state: &Bits) -> Bits {
        let mut next = state.clone();
        self.step(&mut next);
        next
    }

    /// One step of the base, for an automaton of at most 64 cells.
    #[inline(always)]
    pub fn step_word(&self, state: u64) -> u64 {
        let mut left = state << 1;
        let mut right = state >> 1;
        if let (Some(before_first), Some(after_last)) = (self.before_first, self.after_last) {
            left |= state >> before_first & 1;
            right |= (state >> after_last & 1) << (self.automaton.width() - 1);
        }
        look_up(|row| self.tables[0][row], [left, state, right])
    }

    /// Fills `records` with the run from `state`, and leaves `state` at the next one.
    pub fn record(&self, state: &mut Bits, records: &mut [u64]) {
        let [zero, _, own, ..] = self.tables[0];
        if let ([word], true) = (state.words_mut(), self.is_word_hybrid) {
            let reads_itself = zero ^ own;
            let all = u64::MAX >> (64 - self.automaton.width());
            let mut run = |all: u64, zero: u64| {
                records.iter_mut().fold(*word, |x, record| {
                    *record = x;
                    (x << 1 & all ^ zero) ^ (x >> 1 ^ x & reads_itself)
                })
            };
            // Each step waits for the last, so constants that the compiler can drop are worth having.
            *word = if (all, zero) == (u64::MAX, 0) { run(u64::MAX, 0) } else { run(all, zero) };
            return;
        }
        for record in records.chunks_exact_mut(state.words().len()) {
            record.copy_from_slice(state.words());
            self.step(state);
        }
    }

    fn apply_rules(&self, state: &mut [u64]) {
        let end = |cell: Option<usize>| u64::from(cell.is_some_and(|cell| words::bit(state, cell)));
        let mut from_below = end(self.before_first);
        let after_last = end(self.after_last) << ((self.automaton.width() - 1) % 64);
        for (index, table) in self.tables.iter().enumerate() {
            let centre = state[index];
            let from_above = state.get(index + 1).map_or(after_last, |word| word << 63);
            let inputs = [centre << 1 | from_below, centre, centre >> 1 | from_above];
            state[index] = look_up(|row| table[row], inputs);
            from_below = centre >> 63;
        }
    }

    /// The XOR of the states that lie k steps after `state`, over the terms x^k of `poly`.
    pub fn combine(&self, poly: &Poly, state: &Bits) -> Bits {
        let mut sum = Bits::zero(state.width());
        let mut state = state.clone();
        for exponent in 0..=poly.degree() {
            if poly.coefficient(exponent) {
                sum ^= &state;
            }
            self.step(&mut state);
        }
        sum
    }

    /// The states from `state` on, as far as they are independent, each tagged with its power of
    /// x; and the first dependency. For linear rules that is the state's minimal polynomial.
    pub fn krylov(&self, state: &Bits) -> (Echelon, Poly) {
        let width = state.width();
        let mut span = Echelon::new(width);
        let mut state = state.clone();
        loop {
            let tag = Bits::unit(width + 1, span.rank());
            if let Some(dependency) = span.insert_tagged(state.clone(), tag) {
                return (span, Poly::from_words(dependency.words().to_vec()));
            }
            self.step(&mut state);
        }
    }

    /// The orbit of a state of the base by Brent's method, for an automaton narrow enough to wait
    /// for. `on_steps` is told of the steps taken.
    pub fn orbit_by_stepping(&self, start: u64, on_steps: impl Fn(u64)) -> Orbit {
        let mut anchor = start;
        let mut state = start;
        let mut period = 0u64;
        let mut steps = 0u64;
        loop {
            state = self.step_word(state);
            (period, steps) = (period + 1, steps + 1);
            if state == start {
                return Orbit { tail: 0, period: steps.into() };
            }
            if state == anchor {
                break;
            }
            if steps.is_power_of_two() {
                (anchor, period) = (state, 0);
            }
            if steps.is_multiple_of(1 << 22) {
                on_steps(1 << 22);
            }
        }
        let mut ahead = (0..period).fold(start, |state, _| self.step_word(state));
        let mut behind = start;
        let mut tail = 0;
        while behind != ahead {
            (behind, ahead, tail) = (self.step_word(behind), self.step_word(ahead), tail + 1);
        }
        Orbit { tail, period: period.into() }
    }
}
