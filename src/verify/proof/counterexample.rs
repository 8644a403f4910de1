//! The steps that refute the claim, as a mismatch at the ports.

use mlca_generator::design::reference::Layout;
use mlca_generator::math::algebra::Bits;
use mlca_netlist::induction::{Counterexample, Step};
use mlca_netlist::xag::Literal;

use super::claim::{Claim, Observation};
use crate::verify::mismatch::{Event, Mismatch, Moment};

pub fn in_run(layout: &Layout, claim: &Claim, run: &Counterexample) -> Box<Mismatch> {
    let transitions =
        run.earlier.iter().copied().chain(run.last.iter().map(|step| step.transition));
    let events: Vec<_> = transitions.map(|index| &claim.observations[index]).collect();
    let edges = events.iter().filter(|event| event.rises()).count() as u64;
    let last = events[events.len() - 1];
    let moment = match last.clock {
        (None, _) => Moment::PowerUp,
        (Some(_), false) => Moment::BeforeEdge(edges),
        (Some(false), true) => Moment::AfterEdge(edges - 1),
        (Some(true), true) => Moment::WhileHigh(edges - 1),
    };
    mismatch(layout, claim, &run.last, moment)
}

pub fn from_state(layout: &Layout, claim: &Claim, steps: &[Step]) -> Box<Mismatch> {
    let rises = |step: &&Step| claim.observations[step.transition].rises();
    mismatch(layout, claim, steps, Moment::FromState { edges: steps.iter().filter(rises).count() })
}

fn mismatch(layout: &Layout, claim: &Claim, steps: &[Step], moment: Moment) -> Box<Mismatch> {
    let mut trace = Vec::new();
    let mut expected_record = Vec::new();
    for step in steps {
        let Observation { clock, inputs_before, inputs, before, actual, expected } =
            &claim.observations[step.transition];
        let values = claim.system.values(step);
        let record = |wires: &[Literal]| bits(wires, &values).words().to_vec();
        if trace.is_empty() {
            let is_high = clock.0 == Some(true);
            trace.push(Event { is_high, inputs: record(inputs_before), outputs: record(before) });
        }
        trace.push(Event { is_high: clock.1, inputs: record(inputs), outputs: record(actual) });
        expected_record = record(expected);
    }
    Mismatch::new(layout, "proof", moment, trace, expected_record)
}

pub fn bits(wires: &[Literal], values: &[bool]) -> Bits {
    Bits::from_fn(wires.len(), |bit| wires[bit].value(values))
}
