//! Pairs of outputs that may be correlated a few clocks apart, which is what test batteries find.
//!
//! An output is an XOR of cells plus a function of twelve others. The XOR of two outputs is exactly
//! balanced unless their linear parts add up to an XOR of those 24 inputs. By chance that is rare,
//! but a step moves a cell only to its neighbours, so it has to be looked for.

use super::{OutputBit, Term};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::Class;

/// After more clocks than this, a cell has spread too far to cancel.
const MAX_LAG: usize = 8;

/// An XOR of cells, as a mask.
type Form = u128;

/// An output at one clock, in terms of the cells at clock 0.
struct Reading {
    linear: Form,
    inputs: Vec<Form>,
}

/// The outputs so far, each at every lag.
pub struct Echoes {
    /// What each cell becomes in a step.
    rows: Vec<Form>,
    outputs: Vec<Vec<Reading>>,
}

fn form(cells: impl IntoIterator<Item = usize>) -> Form {
    cells.into_iter().fold(0, |form, cell| form ^ 1 << cell)
}

fn may_be_correlated(first: &Reading, second: &Reading) -> bool {
    let mut basis = Vec::with_capacity(first.inputs.len() + second.inputs.len());
    let reduced = |form, basis: &[Form]| basis.iter().fold(form, |it: Form, row| it.min(it ^ row));
    for &input in first.inputs.iter().chain(&second.inputs) {
        basis.push(reduced(input, &basis));
    }
    reduced(first.linear ^ second.linear, &basis) == 0
}

impl Echoes {
    /// `None` if the rules are not linear over GF(2), or past 128 cells, where echoes are too rare.
    pub fn new(automaton: &AnyAutomaton) -> Option<Self> {
        let AnyAutomaton::Binary(analysis) = automaton else { return None };
        let automaton = analysis.automaton();
        let applies =
            automaton.width() <= Form::BITS as usize && automaton.rule_class() != Class::NonLinear;
        let rows = applies.then(|| automaton.matrix())?;
        Some(Self { rows: rows.iter().map(|row| form(row.ones())).collect(), outputs: Vec::new() })
    }

    fn readings(&self, bit: &OutputBit, terms: &[Term]) -> Vec<Reading> {
        let stepped = |form: &Form| {
            let read = self.rows.iter().enumerate().filter(|(cell, _)| form >> cell & 1 == 1);
            read.fold(0, |sum, (_, row)| sum ^ row)
        };
        let later = |reading: &Reading| {
            let inputs = reading.inputs.iter().map(stepped).collect();
            Some(Reading { linear: stepped(&reading.linear), inputs })
        };
        let used = bit.terms.iter().chain(bit.either.iter().flatten());
        let inputs = used.flat_map(|&term| terms[term].cells).map(|cell| form([cell])).collect();
        let now = Reading { linear: form(bit.taps.iter().copied()), inputs };
        std::iter::successors(Some(now), later).take(MAX_LAG + 1).collect()
    }

    /// How many such pairs this output would make, with itself and with those so far.
    pub fn count(&self, bit: &OutputBit, terms: &[Term]) -> usize {
        let own = self.readings(bit, terms);
        let echoes = |early: &[Reading], late: &[Reading]| {
            late[1..].iter().filter(|late| may_be_correlated(&early[0], late)).count()
        };
        let others = self.outputs.iter().map(|other| echoes(other, &own) + echoes(&own, other));
        echoes(&own, &own) + others.sum::<usize>()
    }

    pub fn add(&mut self, bit: &OutputBit, terms: &[Term]) {
        self.outputs.push(self.readings(bit, terms));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::analysis::Analysis;
    use crate::automaton::binary::Automaton;
    use crate::automaton::prng::{Join, Mix, OutputStage};
    use crate::automaton::search::balanced;
    use crate::math::algebra::{Bits, FactorTable};

    fn automaton(width: usize) -> AnyAutomaton {
        let table = FactorTable::default();
        let automaton = Automaton::hybrid(&balanced(width, &table).unwrap());
        AnyAutomaton::Binary(Analysis::new(automaton, table))
    }

    fn total(automaton: &AnyAutomaton, stage: &OutputStage) -> usize {
        let mut echoes = Echoes::new(automaton).unwrap();
        let count = |bit| (echoes.count(bit, &stage.terms), echoes.add(bit, &stage.terms)).0;
        stage.bits.iter().map(count).sum()
    }

    #[test]
    fn an_output_without_an_echo_is_uncorrelated_with_itself_over_all_states() {
        let automaton = automaton(12);
        let mut seen = [0; 2];
        let states = Vec::from_iter((0..1 << 12).map(|state| Bits::from_words(12, vec![state])));
        let next = Vec::from_iter(states.iter().map(|it| automaton.step(it).words()[0] as usize));
        let terms = [Term { join: Join::Xor, cells: [1, 7, 3, 9], is_inverted: [false; 4] }];
        for (first, second) in (0..12).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let bit = OutputBit { taps: vec![first, second], terms: vec![0], either: None };
            let value =
                |s: usize| (s >> first ^ s >> second ^ s >> 1 & s >> 7 ^ s >> 3 & s >> 9) & 1;
            let is_balanced = |lag| {
                let later = |state| (0..lag).fold(state, |state, _| next[state]);
                (0..1 << 12).map(|it| value(it) ^ value(later(it))).sum::<usize>() == 1 << 11
            };
            let biased = (1..=MAX_LAG).filter(|&lag| !is_balanced(lag)).count();
            let count = Echoes::new(&automaton).unwrap().count(&bit, &terms);
            assert!(count >= biased, "{first} {second}");
            seen[0] += usize::from(count == 0);
            seen[1] += biased;
        }
        assert!(seen.iter().all(|&count| count > 0), "{seen:?}");
    }

    #[test]
    fn the_strong_stage_has_none_from_40_cells_and_the_older_one_has_many() {
        for width in (40..=128).step_by(4) {
            let automaton = automaton(width);
            let stage = |mix| OutputStage::new(&automaton, None, None, mix).unwrap();
            assert_eq!(total(&automaton, &stage(Mix::Strong)), 0, "{width}");
            assert!(width > 64 || total(&automaton, &stage(Mix::Nonlinear)) > 10, "{width}");
        }
    }
}
