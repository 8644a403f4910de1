//! What holds in every reachable state, and the machine simplified by assuming it.

use mlca_generator::math::logic::Logic;

use super::{Step, System, Transition};
use crate::xag::{Literal, Node, Substitution, Xag};

/// A bit of the state equals the XOR of some literals, which read earlier bits only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub bit: usize,
    pub sum: Vec<Literal>,
}

/// What holds at one location.
#[derive(Clone, Debug, Default)]
pub struct Local {
    /// In ascending order of bits.
    pub definitions: Vec<Definition>,
    /// One literal of each is true.
    pub clauses: Vec<Vec<Literal>>,
}

/// An entry for each location.
#[derive(Clone, Debug)]
pub struct Invariant(pub Vec<Local>);

impl Invariant {
    pub fn none(system: &System) -> Self {
        Self(vec![Local::default(); system.locations])
    }

    /// Only the definitions that make a bit a copy of another, or of its inverse.
    pub fn copies(&self, system: &System) -> Self {
        let is_variable = |literal: Literal| system.xag.nodes()[literal.node()] == Node::Variable;
        let is_copy =
            |each: &&Definition| matches!(each.sum[..], [literal] if is_variable(literal));
        let copies = |local: &Local| Local {
            definitions: local.definitions.iter().filter(is_copy).cloned().collect(),
            clauses: Vec::new(),
        };
        Self(self.0.iter().map(copies).collect())
    }
}

/// The machine with each defined bit replaced by its definition. Copies of a register then become
/// the same gates, and what is left to prove stays local to a few bits.
pub struct Reduced<'a> {
    pub system: &'a System,
    invariant: &'a Invariant,
    /// The system's XAG, with further gates.
    pub xag: Xag,
    substitutions: Vec<Substitution>,
}

impl<'a> Reduced<'a> {
    pub fn new(system: &'a System, invariant: &'a Invariant) -> Self {
        let mut xag = system.xag.clone();
        let substitution = |local: &Local| {
            let mut substitution = Substitution::default();
            for Definition { bit, sum } in &local.definitions {
                let value = sum_of(&mut xag, &mut substitution, sum);
                substitution.replace(system.state[*bit], value);
            }
            substitution
        };
        let substitutions = invariant.0.iter().map(substitution).collect();
        Self { system, invariant, xag, substitutions }
    }

    /// Any state that the definitions allow at a location.
    pub fn state(&mut self, location: usize) -> Vec<Literal> {
        self.substitutions[location].apply_all(&mut self.xag, &self.system.state)
    }

    /// The clauses of its source are among its facts.
    pub fn transition(&mut self, index: usize) -> Transition {
        let Transition { from, to, guard, facts, shown, next, faults } =
            &self.system.transitions[index];
        let xag = &mut self.xag;
        let substitution = &mut self.substitutions[*from];
        let mut facts = facts.clone();
        facts.extend(self.invariant.0[*from].clauses.iter().map(|clause| xag.any(clause)));
        let guard = substitution.apply(xag, *guard);
        let [facts, shown, next, faults] =
            [&facts, shown, next, faults].map(|literals| substitution.apply_all(xag, literals));
        Transition { from: *from, to: *to, guard, facts, shown, next, faults }
    }

    /// For each part of the invariant at its target, a literal that is true if a transition breaks it.
    pub fn breaches(&mut self, transition: &Transition) -> Vec<Literal> {
        let xag = &mut self.xag;
        let local = &self.invariant.0[transition.to];
        let next = transition.next.iter().copied();
        let mut later = Substitution::new(self.system.state.iter().copied().zip(next));
        let mut breaches = Vec::new();
        for Definition { bit, sum } in &local.definitions {
            let value = sum_of(xag, &mut later, sum);
            breaches.push(xag.xor(value, transition.next[*bit]));
        }
        for clause in &local.clauses {
            let literals = later.apply_all(xag, clause);
            breaches.push(!xag.any(&literals));
        }
        breaches
    }

    /// The step of the whole system that these values of the nodes stand for.
    pub fn step(&mut self, transition: usize, values: &[bool]) -> Step {
        let substitution = &mut self.substitutions[self.system.transitions[transition].from];
        let nodes = self.system.xag.nodes();
        let is_one = |&node: &usize| {
            nodes[node] == Node::Variable
                && substitution.apply(&mut self.xag, Literal::of_node(node)).value(values)
        };
        Step { transition, ones: (0..nodes.len()).filter(is_one).collect() }
    }
}

fn sum_of(xag: &mut Xag, substitution: &mut Substitution, literals: &[Literal]) -> Literal {
    let terms = substitution.apply_all(xag, literals);
    terms.into_iter().fold(Literal::FALSE, |sum, term| xag.xor(sum, term))
}
