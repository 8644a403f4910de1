//! The one evaluator of an XAG, for values of any [`Logic`].

use mlca_generator::math::logic::Logic;

use super::{Literal, Node, Xag};

/// One evaluation.
struct Booleans;

/// 64 evaluations at once.
pub struct Words;

impl Words {
    /// The inputs of a truth table of six variables.
    pub const COLUMNS: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];
}

/// With `None` for a value that is unknown.
pub struct Ternary;

impl Literal {
    /// Its value, given those of all nodes.
    #[inline(always)]
    pub fn read<L: Logic>(self, logic: &mut L, nodes: &[L::Bit]) -> L::Bit {
        logic.xor(nodes[self.node()], logic.constant(self.is_inverted()))
    }

    #[inline]
    pub fn value(self, nodes: &[bool]) -> bool {
        self.read(&mut Booleans, nodes)
    }

    #[inline]
    pub fn word(self, nodes: &[u64]) -> u64 {
        self.read(&mut Words, nodes)
    }
}

impl Xag {
    /// Evaluates the gates among `nodes`, which ascend. `values` has a place for every node, and
    /// holds those of the constant and the variables.
    // Inlined, so that it is compiled for the vector instructions of its caller.
    #[inline(always)]
    pub fn evaluate_gates<L: Logic>(&self, logic: &mut L, nodes: &[usize], values: &mut [L::Bit]) {
        for &node in nodes {
            match self.nodes[node] {
                Node::And(a, b) => {
                    let left = a.read(logic, values);
                    let right = b.read(logic, values);
                    values[node] = logic.and(left, right);
                }
                // The inputs of an XOR are never inverted.
                Node::Xor(a, b) => values[node] = logic.xor(values[a.node()], values[b.node()]),
                Node::False | Node::Variable => {}
            }
        }
    }

    pub fn evaluate_words(&self, nodes: &[usize], words: &mut [u64]) {
        self.evaluate_gates(&mut Words, nodes, words);
    }

    /// The value of every node.
    pub fn evaluate(&self, variable: impl Fn(usize) -> bool) -> Vec<bool> {
        let all = Vec::from_iter(0..self.nodes.len());
        let given = |&node: &usize| self.nodes[node] == Node::Variable && variable(node);
        let mut values = Vec::from_iter(all.iter().map(given));
        self.evaluate_gates(&mut Booleans, &all, &mut values);
        values
    }
}

impl Logic for Booleans {
    type Bit = bool;

    #[inline]
    fn constant(&self, value: bool) -> bool {
        value
    }

    #[inline]
    fn and(&mut self, a: bool, b: bool) -> bool {
        a & b
    }

    #[inline]
    fn xor(&mut self, a: bool, b: bool) -> bool {
        a ^ b
    }
}

impl Logic for Words {
    type Bit = u64;

    #[inline]
    fn constant(&self, value: bool) -> u64 {
        u64::from(value).wrapping_neg()
    }

    #[inline]
    fn and(&mut self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline]
    fn xor(&mut self, a: u64, b: u64) -> u64 {
        a ^ b
    }
}

impl Logic for Ternary {
    type Bit = Option<bool>;

    #[inline]
    fn constant(&self, value: bool) -> Option<bool> {
        Some(value)
    }

    #[inline]
    fn and(&mut self, a: Option<bool>, b: Option<bool>) -> Option<bool> {
        if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
    }

    #[inline]
    fn xor(&mut self, a: Option<bool>, b: Option<bool>) -> Option<bool> {
        Some(a? ^ b?)
    }
}
