//! One test in the making, to which faults are added.

use mlca_generator::automaton::search::Budget;
use mlca_generator::math::algebra::Bits;
use mlca_netlist::circuit::Node;

use super::justify::Justifier;
use super::podem::{Effort, Podem};
use super::scoap::Scoap;
use super::ternary::{Rail, Ternary};
use super::{Cube, Verdict, sat};
use crate::FaultList;
use crate::faults::{Cone, Fault};

#[derive(Clone)]
pub struct Builder<'a> {
    faults: &'a FaultList<'a>,
    model: Ternary<'a>,
    podem: Podem<'a>,
    justifier: Justifier<'a>,
    cone: Cone,
    cube: Cube,
}

impl<'a> Builder<'a> {
    pub fn new(faults: &'a FaultList<'a>, scoap: &'a Scoap) -> Self {
        let circuit = faults.circuit;
        Self {
            faults,
            model: Ternary::new(faults),
            podem: Podem::new(circuit, scoap),
            justifier: Justifier::new(circuit, scoap),
            cone: Cone::new(circuit),
            cube: Cube::default(),
        }
    }

    pub fn cube(&self) -> &Cube {
        &self.cube
    }

    /// Returns the test, and starts an empty one.
    pub fn finish(&mut self) -> Cube {
        self.model.undo(0);
        self.justifier.settled.clear();
        std::mem::take(&mut self.cube)
    }

    fn value(&self, node: Node) -> Option<bool> {
        self.model.value(node).on(Rail::Good)
    }

    /// The bits of `cube` that the test does not have yet. `None` if the two conflict.
    pub fn lacking(&self, cube: &Cube) -> Option<Cube> {
        let agrees = cube.0.iter().all(|&(input, value)| self.value(input) != Some(!value));
        agrees
            .then(|| Cube(cube.0.iter().filter(|it| self.value(it.0).is_none()).copied().collect()))
    }

    /// Adds bits that the test does not have yet.
    pub fn add(&mut self, cube: &Cube) {
        let before = self.model.now();
        for &(input, value) in &cube.0 {
            self.model.assign(input, value);
        }
        self.cube.0.extend(&cube.0);
        for node in self.model.changed_since(before) {
            self.justifier.settled.insert(node);
        }
    }

    /// The further bits with which the test would detect this fault, if the search finds any.
    pub fn extension(&mut self, fault: u32, effort: Effort) -> Option<Cube> {
        let fault = self.faults.collapsed[fault as usize];
        if self.value(fault.site.driver(self.faults.circuit)) == Some(fault.kind.value()) {
            return None;
        }
        let before = self.model.inject(fault);
        let output = self.podem.search(&mut self.model, fault, effort);
        let cube = output.map(|output| self.justifier.justify(&self.model, fault, output));
        self.model.remove_fault(before);
        cube
    }

    /// The test must be empty, and stays so.
    pub fn verdict(&mut self, index: u32, conflicts: u64, budget: &Budget) -> Verdict {
        if budget.is_spent() {
            return Verdict::Aborted;
        } else if let Some(cube) = self.extension(index, Effort::alone(0)) {
            return Verdict::Test(cube);
        }
        let fault = self.faults.collapsed[index as usize];
        self.cone.span(self.faults, [fault]);
        match sat::solve(self.faults, fault, &self.cone, conflicts, budget) {
            Verdict::Test(whole) => {
                whole.0.iter().for_each(|&(input, value)| self.model.assign(input, value));
                let needed = self.needed_of_model(fault);
                self.model.undo(0);
                needed.map_or(Verdict::Aborted, Verdict::Test)
            }
            other => other,
        }
    }

    /// The bits of a pattern that these faults need. `None` if it misses one of them.
    /// The test must be empty, and stays so.
    pub fn needed_of(&mut self, pattern: &Bits, faults: &[u32]) -> Option<Cube> {
        (0..).zip(pattern.iter()).for_each(|(input, value)| self.model.assign(input, value));
        let found = faults.iter().try_for_each(|&fault| {
            let needed = self.needed_of_model(self.faults.collapsed[fault as usize])?;
            self.cube.0.extend(needed.0);
            for &node in &self.justifier.traced {
                self.justifier.settled.insert(node);
            }
            Some(())
        });
        let cube = self.finish();
        found.map(|()| cube)
    }

    /// Traces the first few outputs that show the fault, and keeps the cheapest.
    fn needed_of_model(&mut self, fault: Fault) -> Option<Cube> {
        let before = self.model.inject(fault);
        let model = &self.model;
        let justifier = &mut self.justifier;
        let shows = |&node: &Node| {
            node as usize >= self.faults.circuit.first_output() && model.value(node).shows_fault()
        };
        let outputs = model.changed_since(before).filter(shows).take(4);
        let best = match Vec::from_iter(outputs)[..] {
            [only] => Some(only),
            ref several => (several.iter().copied())
                .min_by_key(|&output| justifier.justify(model, fault, output).care_bits()),
        };
        let cube = best.map(|output| justifier.justify(model, fault, output));
        self.model.remove_fault(before);
        cube
    }
}
