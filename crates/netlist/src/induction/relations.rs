//! The relations between bits of the state that no sample has broken yet.

use std::collections::{HashMap, HashSet};

use mlca_generator::math::algebra::{Bits, words};
use mlca_generator::math::random::SplitMix64;

use super::System;
use super::invariant::{Definition, Local};
use crate::xag::{Literal, Node};

/// The nodes that read nothing but state.
pub struct Pool {
    pub nodes: Vec<usize>,
    /// For each node, how many of the first bits of the state it reads from.
    extent: Vec<usize>,
}

impl Pool {
    pub fn new(system: &System) -> Self {
        let gates = system.xag.nodes();
        let mut extent = vec![usize::MAX; gates.len()];
        extent[Literal::FALSE.node()] = 0;
        system.state.iter().zip(1..).for_each(|(bit, count)| extent[bit.node()] = count);
        for (node, gate) in gates.iter().enumerate() {
            if let Node::And(a, b) | Node::Xor(a, b) = gate {
                extent[node] = extent[a.node()].max(extent[b.node()]);
            }
        }
        Self {
            nodes: (0..gates.len()).filter(|&node| extent[node] != usize::MAX).collect(),
            extent,
        }
    }
}

/// What the samples of one location have shown.
#[derive(Clone)]
pub struct Relations {
    /// Each node's value in the first sample. Empty before that.
    first: Vec<bool>,
    /// A hash of where each node has differed from its first value. Equal or opposite nodes agree.
    history: Vec<u64>,
    classes: usize,
    /// Sets whose XOR has always been 0, where member 0 is a constant 1 and member i + 1 is bit i.
    /// Each has a highest member of its own, and they ascend by it.
    parities: Vec<Bits>,
}

impl Relations {
    pub fn new(system: &System, sought: Sought) -> Self {
        let members = if sought == Sought::Parities { system.state.len() + 1 } else { 0 };
        let parities = (0..members).map(|member| Bits::unit(members, member)).collect();
        let history = vec![0; system.xag.nodes().len()];
        Self { first: Vec::new(), history, classes: 0, parities }
    }

    /// Takes the `alive` lanes as samples. Returns whether they told more bits apart.
    pub fn observe(&mut self, system: &System, pool: &Pool, values: &[u64], alive: u64) -> bool {
        if self.first.is_empty() {
            self.first =
                values.iter().map(|word| word >> alive.trailing_zeros() & 1 == 1).collect();
        }
        for &node in &pool.nodes {
            let changes = (values[node] ^ words::mask(self.first[node])) & alive;
            self.history[node] = SplitMix64::new(self.history[node]).word() ^ changes;
        }
        let bits = system.state.iter().chain([&Literal::FALSE]);
        let classes = bits.map(|bit| self.history[bit.node()]).collect::<HashSet<_>>().len();
        let parities = self.parities.len();
        self.eliminate(system, values, alive);
        std::mem::replace(&mut self.classes, classes) != classes || self.parities.len() != parities
    }

    /// Gaussian elimination: a broken set is added to the others that the same lane breaks.
    fn eliminate(&mut self, system: &System, values: &[u64], alive: u64) {
        let mut pivots: Vec<(u64, Bits)> = Vec::new();
        self.parities.retain_mut(|set| {
            let sum = set.ones().fold(0, |sum, index| sum ^ member(system, index).word(values));
            let mut broken = sum & alive;
            for (lanes, pivot) in &pivots {
                if broken >> lanes.trailing_zeros() & 1 == 1 {
                    broken ^= lanes;
                    words::xor_into(set.words_mut(), pivot.words());
                }
            }
            if broken != 0 {
                pivots.push((broken, set.clone()));
            }
            broken == 0
        });
    }

    pub fn guess(&self, system: &System, pool: &Pool) -> Local {
        if self.first.is_empty() {
            return Local::default();
        }
        let mut classes: HashMap<u64, Vec<usize>> =
            system.state.iter().map(|bit| (self.history[bit.node()], Vec::new())).collect();
        for &node in &pool.nodes {
            classes.entry(self.history[node]).and_modify(|class| class.push(node));
        }
        // A constant or the earliest copy is best. Of gates, the one that reads most is likeliest.
        let rank = |&node: &usize| match system.xag.nodes()[node] {
            Node::False | Node::Variable => (0, pool.extent[node]),
            _ => (1, usize::MAX - node),
        };
        classes.values_mut().for_each(|class| class.sort_by_key(rank));
        let parities: HashMap<_, _> =
            self.parities.iter().map(|set| (words::bit_len(set.words()) - 1, set)).collect();
        let define = |(bit, literal): (usize, &Literal)| {
            let class = &classes[&self.history[literal.node()]];
            let sum = match class.iter().find(|&&node| pool.extent[node] <= bit) {
                Some(&node) => {
                    vec![
                        Literal::of_node(node)
                            .inverted_if(self.first[node] != self.first[literal.node()]),
                    ]
                }
                None => {
                    let others = parities.get(&(bit + 1))?.ones().filter(|&index| index <= bit);
                    others.map(|index| member(system, index)).collect()
                }
            };
            Some(Definition { bit, sum })
        };
        let definitions = system.state.iter().enumerate().filter_map(define).collect();
        Local { definitions, clauses: Vec::new() }
    }
}

fn member(system: &System, index: usize) -> Literal {
    index.checked_sub(1).map_or(Literal::TRUE, |bit| system.state[bit])
}

/// What a bit may be found equal to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sought {
    /// A node that exists.
    Equalities,
    /// That, or a sum of others.
    Parities,
}
