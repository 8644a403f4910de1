//! A state machine as gates.

use std::collections::HashSet;

use crate::xag::{Literal, Node, Xag};

/// The location where every run begins. No transition leads to it, and those from it read no state.
pub const START: usize = 0;

/// The machine is in one of a few locations, such as "clock low", with an invariant for each.
pub struct System {
    /// Its variables that are not `state` are inputs, free in every step.
    pub xag: Xag,
    /// A bit may be found to be a function of earlier bits, so derived ones are best put last.
    pub state: Vec<Literal>,
    /// Variables that choose between modes, by which a hard problem is split.
    pub controls: Vec<Literal>,
    pub locations: usize,
    pub transitions: Vec<Transition>,
}

#[derive(Clone)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    /// It can only be taken when this is true.
    pub guard: Literal,
    /// These are known to be true in any run that has had no fault yet.
    pub facts: Vec<Literal>,
    /// The part of the state that can be seen from outside.
    pub shown: Vec<Literal>,
    pub next: Vec<Literal>,
    pub faults: Vec<Literal>,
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
        self.xag.evaluate(|node| step.ones.contains(&node))
    }

    pub(super) fn inputs(&self) -> Vec<Literal> {
        let state: HashSet<_> = self.state.iter().collect();
        let literals = (0..self.xag.nodes().len()).map(Literal::of_node);
        literals
            .filter(|literal| {
                self.xag.nodes()[literal.node()] == Node::Variable && !state.contains(literal)
            })
            .collect()
    }
}
