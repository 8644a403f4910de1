//! Whether an invariant is kept by every transition, and rules out every fault.

use std::collections::HashSet;

use super::invariant::Reduced;
use super::{Invariant, Step, System, Transition};
use crate::logic::{Circuit, Logic, Solver, Wire, split_cases};
use crate::random::SplitMix64;

/// A question that takes more conflicts than this is split into cases.
const EASY_CONFLICTS: u64 = 1000;
pub const MAX_CONFLICTS: u64 = 500_000;

/// Wires that are never true, which is all that the proof needs. Any solver can confirm that.
pub struct Certificate {
    pub invariant: Invariant,
    pub circuit: Circuit,
    pub impossible: Vec<Wire>,
}

pub enum Verdict {
    Holds(Certificate),
    /// Steps from states that the invariant allows, which a run may never reach.
    Fails(Vec<Step>),
    TooHard,
}

pub fn check(system: &System, invariant: &Invariant) -> Verdict {
    let mut questions = Questions::new(system, invariant);
    let mut steps = Vec::new();
    for index in 0..system.transitions.len() {
        let transition = questions.reduced.transition(index);
        let breaches = questions.reduced.breaches(&transition);
        let goals = [&transition.faults[..], &breaches].concat();
        let Some(found) = questions.find(index, &transition, &goals, 1) else {
            return Verdict::TooHard;
        };
        steps.extend(found);
    }
    if !steps.is_empty() {
        return Verdict::Fails(steps);
    }
    let Questions { reduced, impossible, .. } = questions;
    Verdict::Holds(Certificate {
        invariant: invariant.clone(),
        circuit: reduced.circuit,
        impossible,
    })
}

enum Answer {
    Never,
    /// With the value of every node.
    Possible(Vec<bool>),
    TooHard,
}

/// SAT questions about single steps of a reduced machine.
pub struct Questions<'a> {
    pub reduced: Reduced<'a>,
    impossible: Vec<Wire>,
    random: SplitMix64,
}

impl<'a> Questions<'a> {
    pub fn new(system: &'a System, invariant: &'a Invariant) -> Self {
        let reduced = Reduced::new(system, invariant);
        Self { reduced, impossible: Vec::new(), random: SplitMix64::new(1) }
    }

    /// Up to `wanted` steps that each make some goal true. `None` if a goal is too hard.
    pub fn find(
        &mut self,
        index: usize,
        transition: &Transition,
        goals: &[Wire],
        wanted: usize,
    ) -> Option<Vec<Step>> {
        let mut seen = HashSet::from([Wire::FALSE]);
        let goals: Vec<_> = goals.iter().copied().filter(|&goal| seen.insert(goal)).collect();
        let premises = [&transition.facts[..], &[transition.guard]].concat();
        let (mut steps, mut met) = (Vec::new(), HashSet::<Wire>::new());
        for (problem, _) in self.reduced.circuit.small_problems(&goals) {
            let mut solver = Solver::default();
            for &goal in problem {
                if met.contains(&goal) {
                    continue;
                }
                match self.ask_in_cases(&mut solver, goal, &premises) {
                    Answer::Never => {}
                    Answer::TooHard => return None,
                    Answer::Possible(values) => {
                        met.extend(goals.iter().filter(|goal| goal.value(&values)));
                        steps.push(self.reduced.step(index, &values));
                        if steps.len() == wanted {
                            return Some(steps);
                        }
                    }
                }
            }
        }
        Some(steps)
    }

    fn ask_in_cases(&mut self, solver: &mut Solver, goal: Wire, premises: &[Wire]) -> Answer {
        let mut asked = vec![goal];
        let answer = self.ask(solver, &mut asked, premises, EASY_CONFLICTS);
        if !matches!(answer, Answer::TooHard) {
            return answer;
        }
        let whole = self.reduced.circuit.all(&asked);
        let cases = split_cases(&mut self.reduced.circuit, whole, &self.reduced.system.controls);
        let mut answers = cases
            .into_iter()
            .map(|case| self.ask(&mut Solver::default(), &mut vec![case], premises, MAX_CONFLICTS));
        answers.find(|answer| !matches!(answer, Answer::Never)).unwrap_or(Answer::Never)
    }

    /// A premise joins `asked` only once an answer has broken it, which keeps problems small.
    fn ask(
        &mut self,
        solver: &mut Solver,
        asked: &mut Vec<Wire>,
        premises: &[Wire],
        conflicts: u64,
    ) -> Answer {
        let circuit = &mut self.reduced.circuit;
        loop {
            match solver.solve(circuit, asked, conflicts) {
                None => return Answer::TooHard,
                Some(false) => {
                    self.impossible.push(circuit.all(asked));
                    return Answer::Never;
                }
                Some(true) => {}
            }
            let salt = self.random.word();
            let any_value = |node| SplitMix64::new(salt ^ node as u64).word() & 1 == 1;
            let values = circuit
                .evaluate(|node| solver.value(Wire::of_node(node)).unwrap_or(any_value(node)));
            let count = asked.len();
            asked.extend(premises.iter().filter(|premise| !premise.value(&values)));
            if asked.len() == count {
                return Answer::Possible(values);
            }
        }
    }
}
