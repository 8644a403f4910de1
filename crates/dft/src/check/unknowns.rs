//! Simulation with unknown values, in which a known result holds for all of them.

use std::collections::{BTreeSet, HashMap};

use mlca_generator::math::logic::Logic;
use mlca_netlist::xag::{Literal, Node, Solver, Ternary, Xag};

use super::machine::{Register, Values};

const MAX_CONFLICTS: u64 = 10_000;

/// Gate by gate, `a | !a` is unknown. This asks the solver before it gives up a value.
pub struct Unknowns<'a> {
    /// Of variables, by node.
    labels: &'a HashMap<usize, String>,
    /// For a register that lost its value: the labelled variable to blame.
    blame: HashMap<usize, usize>,
    pub effort: Effort,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    EveryRegister,
    /// In a test, some registers carry the circuit's unknown data in every clock.
    KnownRegisters,
}

impl<'a> Unknowns<'a> {
    pub fn new(labels: &'a HashMap<usize, String>) -> Self {
        Self { labels, blame: HashMap::new(), effort: Effort::EveryRegister }
    }

    /// Its value, if that is the same for all values of the unknown variables.
    pub fn exactly(xag: &Xag, values: &[Option<bool>], literal: Literal) -> Option<bool> {
        if let Some(value) = literal.read(&mut Ternary, values) {
            return Some(value);
        }
        if xag.nodes()[literal.node()] == Node::Variable {
            return None;
        }
        let mut cone = BTreeSet::new();
        xag.extend_cone(literal, &mut cone);
        let variables = cone.into_iter().filter(|&node| xag.nodes()[node] == Node::Variable);
        let known =
            variables.filter_map(|node| Some(Literal::of_node(node).inverted_if(!values[node]?)));
        let known = Vec::from_iter(known);
        let mut solver = Solver::default();
        [false, true].into_iter().find(|&value| {
            let otherwise = [&known[..], &[literal.inverted_if(value)]].concat();
            solver.solve(xag, &otherwise, MAX_CONFLICTS) == Some(false)
        })
    }

    /// What an unknown literal comes from, for a message.
    pub fn source(&self, xag: &Xag, values: &[Option<bool>], literal: Literal) -> String {
        match self.culprit(xag, values, literal) {
            Some(node) => format!("`{}`", self.labels[&node]),
            None => "a flip-flop that is never set, or that counts on".to_owned(),
        }
    }

    fn culprit(&self, xag: &Xag, values: &[Option<bool>], literal: Literal) -> Option<usize> {
        let mut seen = BTreeSet::new();
        let mut pending = vec![literal.node()];
        while let Some(node) = pending.pop() {
            if values[node].is_some() || !seen.insert(node) {
                continue;
            }
            match xag.nodes()[node] {
                Node::And(a, b) | Node::Xor(a, b) => pending.extend([a.node(), b.node()]),
                _ if self.labels.contains_key(&node) => return Some(node),
                _ if self.blame.contains_key(&node) => return Some(self.blame[&node]),
                _ => {}
            }
        }
        None
    }
}

impl Values for Unknowns<'_> {
    #[inline]
    fn sample(
        &mut self,
        xag: &Xag,
        values: &[Option<bool>],
        register: &Register,
        data: Literal,
    ) -> Option<bool> {
        let value = data.read(self, values);
        let held = register.held.node();
        if value.is_some() || (values[held].is_none() && self.effort == Effort::KnownRegisters) {
            return value;
        }
        let value = Self::exactly(xag, values, data);
        if value.is_none() && values[held].is_some() {
            match self.culprit(xag, values, data) {
                Some(culprit) => self.blame.insert(held, culprit),
                None => self.blame.remove(&held),
            };
        }
        value
    }
}

impl Logic for Unknowns<'_> {
    type Bit = Option<bool>;

    #[inline(always)]
    fn constant(&self, value: bool) -> Option<bool> {
        Some(value)
    }

    #[inline(always)]
    fn and(&mut self, a: Option<bool>, b: Option<bool>) -> Option<bool> {
        Ternary.and(a, b)
    }

    #[inline(always)]
    fn xor(&mut self, a: Option<bool>, b: Option<bool>) -> Option<bool> {
        Ternary.xor(a, b)
    }
}
