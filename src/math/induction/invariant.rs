//! What holds in every reachable state, and the machine simplified by assuming it.

use super::{Step, System, Transition};
use crate::math::logic::{Formula, Logic, Node, Substitution, Wire};

/// A bit of the state equals the XOR of some wires, which read earlier bits only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub bit: usize,
    pub sum: Vec<Wire>,
}

/// What holds at one location.
#[derive(Clone, Debug, Default)]
pub struct Local {
    /// In ascending order of bits.
    pub definitions: Vec<Definition>,
    /// One wire of each is true.
    pub clauses: Vec<Vec<Wire>>,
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
        let is_variable = |wire: Wire| system.formula.nodes()[wire.node()] == Node::Variable;
        let is_copy = |each: &&Definition| matches!(each.sum[..], [wire] if is_variable(wire));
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
    /// The system's formula, with further gates.
    pub formula: Formula,
    substitutions: Vec<Substitution>,
}

impl<'a> Reduced<'a> {
    pub fn new(system: &'a System, invariant: &'a Invariant) -> Self {
        let mut formula = system.formula.clone();
        let substitution = |local: &Local| {
            let mut substitution = Substitution::default();
            for Definition { bit, sum } in &local.definitions {
                let value = sum_of(&mut formula, &mut substitution, sum);
                substitution.replace(system.state[*bit], value);
            }
            substitution
        };
        let substitutions = invariant.0.iter().map(substitution).collect();
        Self { system, invariant, formula, substitutions }
    }

    /// Any state that the definitions allow at a location.
    pub fn state(&mut self, location: usize) -> Vec<Wire> {
        self.substitutions[location].apply_all(&mut self.formula, &self.system.state)
    }

    /// The clauses of its source are among its facts.
    pub fn transition(&mut self, index: usize) -> Transition {
        let Transition { from, to, guard, facts, shown, next, faults } =
            &self.system.transitions[index];
        let (formula, substitution) = (&mut self.formula, &mut self.substitutions[*from]);
        let mut facts = facts.clone();
        facts.extend(self.invariant.0[*from].clauses.iter().map(|clause| formula.any(clause)));
        let guard = substitution.apply(formula, *guard);
        let [facts, shown, next, faults] =
            [&facts, shown, next, faults].map(|wires| substitution.apply_all(formula, wires));
        Transition { from: *from, to: *to, guard, facts, shown, next, faults }
    }

    /// For each part of the invariant at its target, a wire that is true if a transition breaks it.
    pub fn breaches(&mut self, transition: &Transition) -> Vec<Wire> {
        let (formula, local) = (&mut self.formula, &self.invariant.0[transition.to]);
        let next = transition.next.iter().copied();
        let mut later = Substitution::new(self.system.state.iter().copied().zip(next));
        let mut breaches = Vec::new();
        for Definition { bit, sum } in &local.definitions {
            let value = sum_of(formula, &mut later, sum);
            breaches.push(formula.xor(value, transition.next[*bit]));
        }
        for clause in &local.clauses {
            let wires = later.apply_all(formula, clause);
            breaches.push(!formula.any(&wires));
        }
        breaches
    }

    /// The step of the whole system that these values of the nodes stand for.
    pub fn step(&mut self, transition: usize, values: &[bool]) -> Step {
        let substitution = &mut self.substitutions[self.system.transitions[transition].from];
        let nodes = self.system.formula.nodes();
        let is_one = |&node: &usize| {
            nodes[node] == Node::Variable
                && substitution.apply(&mut self.formula, Wire::of_node(node)).value(values)
        };
        Step { transition, ones: (0..nodes.len()).filter(is_one).collect() }
    }
}

fn sum_of(formula: &mut Formula, substitution: &mut Substitution, wires: &[Wire]) -> Wire {
    let terms = substitution.apply_all(formula, wires);
    terms.into_iter().fold(Wire::FALSE, |sum, term| formula.xor(sum, term))
}
