//! The one logic graph: an XAG, of AND and XOR gates, in which constants fold and equal gates are shared.

mod evaluation;
mod parity;
mod solver;
mod substitution;
mod sweep;

use std::collections::BTreeSet;
use std::ops::Not;

pub use evaluation::{Ternary, Words};
use foldhash::HashMap;
use mlca_generator::math::logic::Logic;
pub use parity::split_cases;
pub use solver::Solver;
pub use substitution::Substitution;
pub use sweep::{Swept, sweep};

/// The output of a node, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn of_node(node: usize) -> Self {
        Self(2 * node as u32)
    }

    #[inline]
    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    False,
    Variable,
    And(Literal, Literal),
    Xor(Literal, Literal),
}

/// A gate comes after its inputs.
#[derive(Clone)]
pub struct Xag {
    nodes: Vec<Node>,
    gates: HashMap<Node, Literal>,
}

impl Default for Xag {
    fn default() -> Self {
        Self { nodes: vec![Node::False], gates: HashMap::default() }
    }
}

impl Xag {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn variable(&mut self) -> Literal {
        self.nodes.push(Node::Variable);
        Literal(2 * (self.nodes.len() as u32 - 1))
    }

    pub fn variables(&mut self, count: usize) -> Vec<Literal> {
        (0..count).map(|_| self.variable()).collect()
    }

    fn gate(&mut self, node: Node) -> Literal {
        *self.gates.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Literal(2 * (self.nodes.len() as u32 - 1))
        })
    }

    /// The nodes that these literals depend on, ascending.
    pub fn cone(&self, literals: impl IntoIterator<Item = Literal>) -> Vec<usize> {
        let mut is_needed = vec![false; self.nodes.len()];
        literals.into_iter().for_each(|literal| is_needed[literal.node()] = true);
        for (node, gate) in self.nodes.iter().enumerate().rev() {
            if is_needed[node]
                && let Node::And(a, b) | Node::Xor(a, b) = gate
            {
                is_needed[a.node()] = true;
                is_needed[b.node()] = true;
            }
        }
        (0..self.nodes.len()).filter(|&node| is_needed[node]).collect()
    }

    /// Cuts `literals` into runs, each with the nodes that it depends on.
    ///
    /// One SAT problem over all the bits of a wide core takes quadratic time. Each bit depends on
    /// few others, so a solver does better with many small problems.
    pub fn small_problems<'a>(
        &self,
        mut literals: &'a [Literal],
    ) -> Vec<(&'a [Literal], BTreeSet<usize>)> {
        const EXTRA_GATES: usize = 200;
        let mut problems = Vec::new();
        while let [first, ..] = literals {
            let mut cone = BTreeSet::new();
            self.extend_cone(*first, &mut cone);
            let budget = cone.len() + EXTRA_GATES.max(cone.len() / 2);
            let mut count = 1;
            while count < literals.len() && cone.len() < budget {
                self.extend_cone(literals[count], &mut cone);
                count += 1;
            }
            problems.push((&literals[..count], cone));
            literals = &literals[count..];
        }
        problems
    }

    /// As [`Self::cone`], in time that depends on the cone alone.
    pub fn extend_cone(&self, literal: Literal, cone: &mut BTreeSet<usize>) {
        let mut pending = vec![literal.node()];
        while let Some(node) = pending.pop() {
            if cone.insert(node)
                && let Node::And(a, b) | Node::Xor(a, b) = self.nodes[node]
            {
                pending.extend([a.node(), b.node()]);
            }
        }
    }
}

impl Logic for Xag {
    type Bit = Literal;

    fn constant(&self, value: bool) -> Literal {
        Literal::FALSE.inverted_if(value)
    }

    /// As AND and OR, like the gates that a scanned XAG has in place of a multiplexer.
    fn select(&mut self, by: Literal, if_one: Literal, if_zero: Literal) -> Literal {
        if if_one == if_zero {
            return if_one;
        }
        if if_one == !if_zero {
            return self.xor(by, if_zero);
        }
        let one = self.and(by, if_one);
        let zero = self.and(by.inverted_if(true), if_zero);
        self.or(one, zero)
    }

    fn and(&mut self, a: Literal, b: Literal) -> Literal {
        match (a.min(b), a.max(b)) {
            (Literal::FALSE, _) => Literal::FALSE,
            (Literal::TRUE, other) => other,
            (a, b) if a == b => a,
            (a, b) if a.node() == b.node() => Literal::FALSE,
            (a, b) => self.gate(Node::And(a, b)),
        }
    }

    fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let [plain_a, plain_b] = [a, b].map(|literal| literal.inverted_if(literal.is_inverted()));
        let plain = match (plain_a.min(plain_b), plain_a.max(plain_b)) {
            (Literal::FALSE, other) => other,
            (a, b) if a == b => Literal::FALSE,
            (a, b) => self.gate(Node::Xor(a, b)),
        };
        plain.inverted_if(a.is_inverted() != b.is_inverted())
    }
}

#[cfg(test)]
mod tests {
    use mlca_generator::math::random::SplitMix64;

    use super::*;

    #[test]
    fn folding_and_sharing_keep_every_truth_table() {
        let mut random = SplitMix64::new(1);
        for _ in 0..200 {
            let mut xag = Xag::default();
            let mut known = vec![(Literal::FALSE, 0u8)];
            known.extend(xag.variables(3).into_iter().zip([0xaa, 0xcc, 0xf0]));
            for _ in 0..40 {
                let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| known[random.below(known.len())]);
                known.push(match random.below(5) {
                    0 => (xag.and(a, b), x & y),
                    1 => (xag.xor(a, b), x ^ y),
                    2 => (xag.or(a, b), x | y),
                    3 => (xag.not(a), !x),
                    _ => (xag.select(a, b, c), x & y | !x & z),
                });
            }
            for row in 0..8 {
                let values = xag.evaluate(|node| row >> (node - 1) & 1 == 1);
                assert!(
                    known
                        .iter()
                        .all(|(literal, table)| literal.value(&values) == (table >> row & 1 == 1))
                );
            }
        }
    }
}
