//! Faults that lie too far from the start for any trace to reach.
//!
//! If the caller knows that some run comes to show a certain value, then a fault that follows from
//! that value alone, whatever the rest of the state is, must be real.

use std::time::Instant;

use mlca_generator::math::logic::Logic;

use super::check::MAX_CONFLICTS;
use super::invariant::Reduced;
use super::{Invariant, Step, System};
use crate::xag::{Literal, Solver, Substitution, Xag};

const MAX_STEPS: usize = 36;

/// Whether the inputs of these steps give a fault from every state that the invariant allows, and
/// that shows what the first step starts from. Guards are not looked at.
pub fn is_inevitable(system: &System, invariant: &Invariant, steps: &[Step]) -> bool {
    let mut reduced = Reduced::new(system, invariant);
    let first = &system.transitions[steps[0].transition];
    let values = system.values(&steps[0]);
    let mut state = reduced.state(first.from);
    let inputs = system.inputs();
    let xag = &mut reduced.xag;
    let mut given = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let level = |input: &Literal| Literal::FALSE.inverted_if(step.ones.contains(&input.node()));
        let mut now = frame(system, &state, inputs.iter().map(|input| (*input, level(input))));
        if index == 0 {
            let shown =
                first.shown.iter().map(|literal| literal.inverted_if(!literal.value(&values)));
            let known: Vec<_> = shown.chain(first.facts.iter().copied()).collect();
            given = now.apply_all(xag, &known);
        }
        let transition = &system.transitions[step.transition];
        let faults = now.apply_all(xag, &transition.faults);
        given.push(!xag.any(&faults));
        state = now.apply_all(xag, &transition.next);
    }
    Solver::default().solve(xag, &given, MAX_CONFLICTS) == Some(false)
}

/// Tries ever longer runs into a fault, from any state that `start` allows, until one `is_real`.
pub fn find(
    system: &System,
    start: &Invariant,
    location: usize,
    is_real: &dyn Fn(&[Step]) -> bool,
    deadline: Instant,
) -> Option<Vec<Step>> {
    let mut reduced = Reduced::new(system, start);
    let mut state = reduced.state(location);
    let inputs = system.inputs();
    let mut solver = Solver::default();
    let xag = &mut reduced.xag;
    let mut location = location;
    // Each transition so far, with the literals that stand for the system's variables in it.
    let mut frames: Vec<(usize, Vec<(Literal, Literal)>)> = Vec::new();
    while frames.len() < MAX_STEPS && Instant::now() < deadline {
        // Two steps in each location allow a pulse, and a step that changes nothing allows fewer.
        let stays = frames.len() % 3 < 2;
        let (index, transition) = system.transitions.iter().enumerate().find(|(_, each)| {
            let is_checked = each.guard == Literal::TRUE && !each.faults.is_empty();
            is_checked && each.from == location && (each.to == location) == stays
        })?;
        let fresh: Vec<_> = inputs.iter().map(|&input| (input, xag.variable())).collect();
        let mut now = frame(system, &state, fresh.iter().copied());
        for fact in now.apply_all(xag, &transition.facts) {
            solver.require_any(xag, &[fact]);
        }
        frames.push((index, system.state.iter().copied().zip(state).chain(fresh).collect()));
        let faults = now.apply_all(xag, &transition.faults);
        let fault = xag.any(&faults);
        if solver.solve(xag, &[fault], MAX_CONFLICTS / 10)? {
            let steps = steps_of(xag, &solver, &frames);
            if is_real(&steps) {
                return Some(steps);
            }
        }
        solver.require_any(xag, &[!fault]);
        (state, location) = (now.apply_all(xag, &transition.next), transition.to);
    }
    None
}

fn frame(
    system: &System,
    state: &[Literal],
    inputs: impl Iterator<Item = (Literal, Literal)>,
) -> Substitution {
    Substitution::new(system.state.iter().copied().zip(state.iter().copied()).chain(inputs))
}

fn steps_of(xag: &Xag, solver: &Solver, frames: &[(usize, Vec<(Literal, Literal)>)]) -> Vec<Step> {
    let values = xag.evaluate(|node| solver.value(Literal::of_node(node)) == Some(true));
    let step = |(transition, literals): &(usize, Vec<(Literal, Literal)>)| {
        let ones = literals.iter().filter(|(_, literal)| literal.value(&values));
        Step { transition: *transition, ones: ones.map(|(variable, _)| variable.node()).collect() }
    };
    frames.iter().map(step).collect()
}
