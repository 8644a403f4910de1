//! One fault as a SAT problem. Only this may call a fault redundant.

use foldhash::HashMap;
use mlca_generator::automaton::search::Budget;
use mlca_netlist::circuit::{Function, Gate, Node};
use mlca_netlist::cnf::{Cnf, Lit};

use super::{Cube, Verdict};
use crate::FaultList;
use crate::faults::{Cone, Fault, Site};

/// A test sets every input that the fault's cone reads.
pub fn solve(
    faults: &FaultList,
    fault: Fault,
    cone: &Cone,
    conflicts: u64,
    budget: &Budget,
) -> Verdict {
    let circuit = faults.circuit;
    let mut problem = Cnf::new(Some(budget));
    let one = problem.variable();
    problem.require([one]);
    let stuck = one ^ !fault.kind.value();
    let mut good = HashMap::<Node, Lit>::default();
    let mut faulty = HashMap::<Node, Lit>::default();
    for &node in &cone.read {
        let pins = circuit.drivers(node as usize).iter().map(|driver| good[driver]);
        let literal = encode(&mut problem, circuit.gates[node as usize], &Vec::from_iter(pins));
        good.insert(node, literal);
    }
    for &node in &cone.reached {
        let on_pin = |pin: usize| match &circuit.pins[pin] {
            _ if fault.site == Site::Branch { node, pin: pin as u32 } => stuck,
            driver => *faulty.get(driver).unwrap_or(&good[driver]),
        };
        let pins = Vec::from_iter(circuit.pin_range(node as usize).map(on_pin));
        let is_held = fault.site == Site::Stem(node);
        faulty.insert(
            node,
            if is_held { stuck } else { encode(&mut problem, circuit.gates[node as usize], &pins) },
        );
    }
    // Asking for a whole path of differences lets the solver see early that one is blocked.
    let mut on_path = HashMap::<Node, Lit>::default();
    for &node in cone.reached.iter().rev() {
        let here = problem.variable();
        problem.require([!here, good[&node], faulty[&node]]);
        problem.require([!here, !good[&node], !faulty[&node]]);
        if (node as usize) < circuit.first_output() {
            let onward = faults.readers(node as usize).iter().map(|reader| on_path[reader]);
            problem.require(onward.chain([!here]));
        }
        on_path.insert(node, here);
    }
    problem.require([on_path[&fault.site.node()]]);
    problem.require([good[&fault.site.driver(circuit)] ^ fault.kind.value()]);
    match problem.solve(&[], conflicts) {
        Some(false) => Verdict::Redundant,
        Some(true) => {
            let inputs = cone.read.iter().take_while(|&&node| (node as usize) < circuit.inputs);
            let value = |input| problem.value(good[input]);
            Verdict::Test(Cube(inputs.map(|input| (*input, value(input))).collect()))
        }
        None => Verdict::Aborted,
    }
}

fn encode(problem: &mut Cnf, gate: Gate, pins: &[Lit]) -> Lit {
    let output = match (gate.function, pins) {
        (Function::Input, _) => problem.variable(),
        (_, [only]) => *only,
        (Function::Xor, [first, rest @ ..]) => rest.iter().fold(*first, |a, &b| problem.xor(a, b)),
        (Function::And, _) => problem.and(pins.iter().copied()),
        (Function::Or | Function::Xor | Function::Output, _) => problem.or(pins),
    };
    output ^ gate.is_inverted
}
