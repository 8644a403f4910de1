//! Which flip-flops of a machine depend on which.

use mlca_netlist::xag::{Literal, Node};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use super::machine::{Machine, variable};

impl Machine {
    /// A gate's inputs, or what a flip-flop takes next.
    fn sources(&self, node: usize) -> impl Iterator<Item = usize> {
        let literals = match self.xag.nodes()[node] {
            Node::And(a, b) | Node::Xor(a, b) => [Some(a), Some(b)],
            Node::Variable => [self.next.get(node - 1).copied(), None],
            Node::False => [None; 2],
        };
        literals
            .into_iter()
            .flatten()
            .map(Literal::node)
            .filter(|&node| node != Literal::FALSE.node())
    }

    pub fn holds(&self, flop: usize) -> bool {
        self.next[flop] == variable(flop)
    }

    /// The groups of flip-flops that feed back on each other. One that only holds is in none.
    pub fn loops(&self) -> Vec<Vec<usize>> {
        let edges = self
            .cone
            .iter()
            .flat_map(|&node| self.sources(node).map(move |source| (node as u32, source as u32)));
        let flops_of = |nodes: Vec<NodeIndex>| {
            let flops = nodes
                .iter()
                .filter_map(|node| node.index().checked_sub(1))
                .filter(|&it| it < self.flops());
            let flops = Vec::from_iter(flops);
            let is_loop =
                nodes.len() > 1 || flops.iter().any(|&flop| self.next[flop] == !variable(flop));
            is_loop.then_some(flops)
        };
        kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges))
            .into_iter()
            .filter_map(flops_of)
            .collect()
    }

    /// For each node, whether these literals depend on it, in this clock or a later one.
    pub fn nodes_upstream(&self, literals: impl IntoIterator<Item = Literal>) -> Vec<bool> {
        let mut is_reached = vec![false; self.xag.nodes().len()];
        let mut pending = Vec::from_iter(literals.into_iter().map(Literal::node));
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                pending.extend(self.sources(node));
            }
        }
        is_reached
    }

    /// The same for each variable.
    pub fn upstream(&self, literals: impl IntoIterator<Item = Literal>) -> Vec<bool> {
        self.nodes_upstream(literals)[1..=self.variables].to_vec()
    }

    /// The loops that the outputs depend on.
    pub fn visible_loops(&self) -> Vec<Vec<usize>> {
        let is_visible = self.upstream(self.outputs.iter().copied());
        self.loops().into_iter().filter(|flops| is_visible[flops[0]]).collect()
    }

    /// Splits `flops` into groups that share no logic, keeping each of the `pairs` together.
    pub fn independent(
        &self,
        flops: &[usize],
        pairs: impl Iterator<Item = (usize, usize)>,
    ) -> Vec<Vec<usize>> {
        let is_used = self.nodes_upstream(flops.iter().copied().map(variable));
        let mut sets = UnionFind::new(is_used.len());
        let edges = (0..is_used.len())
            .filter(|&node| is_used[node])
            .flat_map(|node| self.sources(node).map(move |it| (node, it)));
        for (a, b) in edges.chain(pairs.map(|(a, b)| (a + 1, b + 1))) {
            sets.union(a, b);
        }
        let mut groups = indexmap::IndexMap::<_, Vec<_>>::new();
        flops
            .iter()
            .for_each(|&flop| groups.entry(sets.find_mut(flop + 1)).or_default().push(flop));
        groups.into_values().collect()
    }
}
