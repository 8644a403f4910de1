//! Faults that lie too far from the start for any trace to reach.
//!
//! If the caller knows that some run comes to show a certain value, then a fault that follows from
//! that value alone, whatever the rest of the state is, must be real.

use std::time::Instant;

use super::check::MAX_CONFLICTS;
use super::invariant::Reduced;
use super::{Invariant, Step, System};
use crate::math::logic::{Formula, Logic, Solver, Substitution, Wire};

const MAX_STEPS: usize = 36;

/// Whether the inputs of these steps give a fault from every state that the invariant allows, and
/// that shows what the first step starts from. Guards are not looked at.
pub fn is_inevitable(system: &System, invariant: &Invariant, steps: &[Step]) -> bool {
    let mut reduced = Reduced::new(system, invariant);
    let (first, values) = (&system.transitions[steps[0].transition], system.values(&steps[0]));
    let (mut state, inputs) = (reduced.state(first.from), system.inputs());
    let (formula, mut given) = (&mut reduced.formula, Vec::new());
    for (index, step) in steps.iter().enumerate() {
        let level = |input: &Wire| Wire::FALSE.inverted_if(step.ones.contains(&input.node()));
        let mut now = frame(system, &state, inputs.iter().map(|input| (*input, level(input))));
        if index == 0 {
            let shown = first.shown.iter().map(|wire| wire.inverted_if(!wire.value(&values)));
            let known: Vec<_> = shown.chain(first.facts.iter().copied()).collect();
            given = now.apply_all(formula, &known);
        }
        let transition = &system.transitions[step.transition];
        let faults = now.apply_all(formula, &transition.faults);
        given.push(!formula.any(&faults));
        state = now.apply_all(formula, &transition.next);
    }
    Solver::default().solve(formula, &given, MAX_CONFLICTS) == Some(false)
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
    let (mut state, inputs, mut solver) =
        (reduced.state(location), system.inputs(), Solver::default());
    let (formula, mut location) = (&mut reduced.formula, location);
    // Each transition so far, with the wires that stand for the system's variables in it.
    let mut frames: Vec<(usize, Vec<(Wire, Wire)>)> = Vec::new();
    while frames.len() < MAX_STEPS && Instant::now() < deadline {
        // Two steps in each location allow a pulse, and a step that changes nothing allows fewer.
        let stays = frames.len() % 3 < 2;
        let (index, transition) = system.transitions.iter().enumerate().find(|(_, each)| {
            let is_checked = each.guard == Wire::TRUE && !each.faults.is_empty();
            is_checked && each.from == location && (each.to == location) == stays
        })?;
        let fresh: Vec<_> = inputs.iter().map(|&input| (input, formula.variable())).collect();
        let mut now = frame(system, &state, fresh.iter().copied());
        for fact in now.apply_all(formula, &transition.facts) {
            solver.require_any(formula, &[fact]);
        }
        frames.push((index, system.state.iter().copied().zip(state).chain(fresh).collect()));
        let faults = now.apply_all(formula, &transition.faults);
        let fault = formula.any(&faults);
        if solver.solve(formula, &[fault], MAX_CONFLICTS / 10)? {
            let steps = steps_of(formula, &solver, &frames);
            if is_real(&steps) {
                return Some(steps);
            }
        }
        solver.require_any(formula, &[!fault]);
        (state, location) = (now.apply_all(formula, &transition.next), transition.to);
    }
    None
}

fn frame(
    system: &System,
    state: &[Wire],
    inputs: impl Iterator<Item = (Wire, Wire)>,
) -> Substitution {
    Substitution::new(system.state.iter().copied().zip(state.iter().copied()).chain(inputs))
}

fn steps_of(
    formula: &Formula,
    solver: &Solver,
    frames: &[(usize, Vec<(Wire, Wire)>)],
) -> Vec<Step> {
    let values = formula.evaluate(|node| solver.value(Wire::of_node(node)) == Some(true));
    let step = |(transition, wires): &(usize, Vec<(Wire, Wire)>)| {
        let ones = wires.iter().filter(|(_, wire)| wire.value(&values));
        Step { transition: *transition, ones: ones.map(|(variable, _)| variable.node()).collect() }
    };
    frames.iter().map(step).collect()
}
