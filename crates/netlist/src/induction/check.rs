//! Whether an invariant is kept by every transition, and rules out every fault.

use std::collections::HashSet;

use mlca_generator::math::logic::Logic;
use mlca_generator::math::random::SplitMix64;

use super::invariant::Reduced;
use super::{Invariant, Step, System, Transition};
use crate::xag::{Literal, Solver, Substitution, Xag, split_cases};

/// Once a question takes more conflicts than this, the transition is split into cases.
const EASY_CONFLICTS: u64 = 1000;
pub const MAX_CONFLICTS: u64 = 500_000;

/// Literals that are never true, which is all that the proof needs. Any solver can confirm that.
pub struct Certificate {
    pub invariant: Invariant,
    pub xag: Xag,
    pub impossible: Vec<Literal>,
}

pub enum Checked {
    Holds(Certificate),
    /// Steps from states that the invariant allows, which a run may never reach.
    Fails(Vec<Step>),
    TooHard,
}

pub fn check(system: &System, invariant: &Invariant) -> Checked {
    let mut questions = Questions::new(system, invariant);
    let mut steps = Vec::new();
    for index in 0..system.transitions.len() {
        let transition = questions.reduced.transition(index);
        let breaches = questions.reduced.breaches(&transition);
        let goals = [&transition.faults[..], &breaches].concat();
        let Some(found) = questions.find(index, &transition, &goals, 1) else {
            return Checked::TooHard;
        };
        steps.extend(found);
    }
    if !steps.is_empty() {
        return Checked::Fails(steps);
    }
    let Questions { reduced, impossible, .. } = questions;
    Checked::Holds(Certificate { invariant: invariant.clone(), xag: reduced.xag, impossible })
}

/// SAT questions about single steps of a reduced machine.
pub struct Questions<'a> {
    pub reduced: Reduced<'a>,
    impossible: Vec<Literal>,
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
        goals: &[Literal],
        wanted: usize,
    ) -> Option<Vec<Step>> {
        let xag = &mut self.reduced.xag;
        let count = transition.facts.len();
        // Without this, every bit would be a question of its own in a transition that resets.
        let guarded = [&transition.facts, goals].concat();
        let literals = match transition.guard {
            Literal::TRUE => guarded,
            Literal::FALSE => return Some(Vec::new()),
            guard => Substitution::assuming(&[guard]).apply_all(xag, &guarded),
        };
        let answered = self.impossible.len();
        let mut cases = Vec::new();
        if self
            .ask(transition.guard, literals.split_at(count), EASY_CONFLICTS, wanted, &mut cases)
            .is_none()
        {
            self.impossible.truncate(answered);
            for (case, literals) in
                split_cases(&mut self.reduced.xag, &literals, &self.reduced.system.controls)
            {
                let guard = self.reduced.xag.and(transition.guard, case);
                self.ask(guard, literals.split_at(count), MAX_CONFLICTS, wanted, &mut cases)?;
            }
        }
        Some(cases.iter().map(|values| self.reduced.step(index, values)).collect())
    }

    /// Adds the values of all nodes to `cases` for goals that can be true, and the other goals to
    /// the certificate. A fact is only assumed once an answer has broken it, which keeps the
    /// problems small.
    fn ask(
        &mut self,
        guard: Literal,
        (facts, goals): (&[Literal], &[Literal]),
        conflicts: u64,
        wanted: usize,
        cases: &mut Vec<Vec<bool>>,
    ) -> Option<()> {
        let xag = &mut self.reduced.xag;
        let mut seen = HashSet::from([Literal::FALSE]);
        let goals: Vec<_> = goals.iter().copied().filter(|&goal| seen.insert(goal)).collect();
        let earlier = cases.len();
        for (problem, _) in xag.small_problems(&goals) {
            let mut solver = Solver::default();
            let mut assumed = guard;
            for &goal in problem {
                let is_met = |values: &Vec<bool>| goal.value(values);
                while cases.len() < wanted && !cases[earlier..].iter().any(is_met) {
                    if !solver.solve(xag, &[assumed, goal], conflicts)? {
                        self.impossible.push(xag.and(assumed, goal));
                        break;
                    }
                    let salt = self.random.word();
                    let any_value = |node| SplitMix64::new(salt ^ node as u64).word() & 1 == 1;
                    let values = xag.evaluate(|node| {
                        solver.value(Literal::of_node(node)).unwrap_or_else(|| any_value(node))
                    });
                    let broken =
                        Vec::from_iter(facts.iter().copied().filter(|fact| !fact.value(&values)));
                    let all = xag.all(&broken);
                    assumed = xag.and(assumed, all);
                    if broken.is_empty() {
                        cases.push(values);
                    }
                }
            }
        }
        Some(())
    }
}
