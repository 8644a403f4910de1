//! One fault as a SAT problem. Only this may call a fault redundant.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use foldhash::HashMap;
use mlca_generator::automaton::search::Budget;
use mlca_netlist::circuit::{Function, Gate, Node};

use super::{Cube, Verdict};
use crate::FaultList;
use crate::faults::{Cone, Fault, Site};

/// Effort is counted in conflicts, so that without a budget an answer does not depend on the machine.
struct Patience<'a> {
    conflicts: u64,
    budget: &'a Budget,
}

impl Callbacks for Patience<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts =
                if self.budget.is_spent() { 0 } else { self.conflicts.saturating_sub(1) };
        }
    }

    fn stop(&self) -> bool {
        self.conflicts == 0
    }
}

struct Problem<'a> {
    solver: batsat::Solver<Patience<'a>>,
    clause: Vec<Lit>,
}

/// A test sets every input that the fault's cone reads.
pub fn solve(
    faults: &FaultList,
    fault: Fault,
    cone: &Cone,
    conflicts: u64,
    budget: &Budget,
) -> Verdict {
    let circuit = faults.circuit;
    let solver = batsat::Solver::new(SolverOpts::default(), Patience { conflicts, budget });
    let mut problem = Problem { solver, clause: Vec::new() };
    let one = problem.variable();
    problem.require([one]);
    let stuck = one ^ !fault.kind.value();
    let (mut good, mut faulty) = (HashMap::<Node, Lit>::default(), HashMap::<Node, Lit>::default());
    for &node in &cone.read {
        let pins = circuit.drivers(node as usize).iter().map(|driver| good[driver]);
        let literal = problem.gate(circuit.gates[node as usize], &Vec::from_iter(pins));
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
            if is_held { stuck } else { problem.gate(circuit.gates[node as usize], &pins) },
        );
    }
    // Asking for a whole path of differences lets the solver see early that one is blocked.
    let mut on_path = HashMap::<Node, Lit>::default();
    for &node in cone.reached.iter().rev() {
        let (here, good, faulty) = (problem.variable(), good[&node], faulty[&node]);
        problem.require([!here, good, faulty]);
        problem.require([!here, !good, !faulty]);
        if (node as usize) < circuit.first_output() {
            let onward = faults.readers(node as usize).iter().map(|reader| on_path[reader]);
            problem.require(onward.chain([!here]));
        }
        on_path.insert(node, here);
    }
    problem.require([on_path[&fault.site.node()]]);
    problem.require([good[&fault.site.driver(circuit)] ^ fault.kind.value()]);
    match problem.solver.solve_limited(&[]) {
        answer if answer == lbool::FALSE => Verdict::Redundant,
        answer if answer == lbool::TRUE => {
            let inputs = cone.read.iter().take_while(|&&node| (node as usize) < circuit.inputs);
            let value = |input| problem.solver.value_lit(good[input]) == lbool::TRUE;
            Verdict::Test(Cube(inputs.map(|input| (*input, value(input))).collect()))
        }
        _ => Verdict::Aborted,
    }
}

impl Problem<'_> {
    fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn require(&mut self, any: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(any);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    fn gate(&mut self, gate: Gate, pins: &[Lit]) -> Lit {
        let output = match (gate.function, pins) {
            (Function::Input, _) => self.variable(),
            (_, [only]) => *only,
            (Function::Xor, [first, rest @ ..]) => rest.iter().fold(*first, |a, &b| self.xor(a, b)),
            (function, _) => {
                // An OR is an AND of inverted inputs, inverted.
                let (all, flip) = (self.variable(), function != Function::And);
                pins.iter().for_each(|&pin| self.require([!all, pin ^ flip]));
                self.require(pins.iter().map(|&pin| pin ^ !flip).chain([all]));
                all ^ flip
            }
        };
        output ^ gate.is_inverted
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let y = self.variable();
        for clause in [[!y, a, b], [!y, !a, !b], [y, !a, b], [y, a, !b]] {
            self.require(clause);
        }
        y
    }
}
