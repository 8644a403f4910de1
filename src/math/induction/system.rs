//! A state machine as gates.

use std::collections::HashSet;

use crate::math::logic::{Formula, Node, Wire};

/// The location where every run begins. No transition leads to it, and those from it read no state.
pub const START: usize = 0;

/// The machine is in one of a few locations, such as "clock low", with an invariant for each.
pub struct System {
    /// Its variables that are not `state` are inputs, free in every step.
    pub formula: Formula,
    /// A bit may be found to be a function of earlier bits, so derived ones are best put last.
    pub state: Vec<Wire>,
    /// Variables that choose between modes, by which a hard problem is split.
    pub controls: Vec<Wire>,
    pub locations: usize,
    pub transitions: Vec<Transition>,
}

#[derive(Clone)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    /// It can only be taken when this is true.
    pub guard: Wire,
    /// These are known to be true in any run that has had no fault yet.
    pub facts: Vec<Wire>,
    /// The part of the state that can be seen from outside.
    pub shown: Vec<Wire>,
    pub next: Vec<Wire>,
    pub faults: Vec<Wire>,
}

/// A transition, with the variables that are 1 when it is taken.
#[derive(Clone, Debug)]
pub struct Step {
    pub transition: usize,
    pub ones: HashSet<usize>,
}

impl System {
    /// The value of every node.
    pub fn values(&self, step: &Step) -> Vec<bool> {
        self.formula.evaluate(|node| step.ones.contains(&node))
    }

    pub(super) fn inputs(&self) -> Vec<Wire> {
        let state: HashSet<_> = self.state.iter().collect();
        let wires = (0..self.formula.nodes().len()).map(Wire::of_node);
        wires
            .filter(|wire| {
                self.formula.nodes()[wire.node()] == Node::Variable && !state.contains(wire)
            })
            .collect()
    }
}
