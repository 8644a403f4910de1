//! The part of a circuit that matters to some faults.

use mlca_netlist::circuit::{Circuit, Node};

use super::{Fault, FaultList};
use crate::marks::Marks;

#[derive(Clone)]
pub struct Cone {
    /// The nodes that the faults can change, ascending.
    pub reached: Vec<Node>,
    /// Those and all that they depend on, ascending.
    pub read: Vec<Node>,
    seen: Marks,
}

impl Cone {
    pub fn new(circuit: &Circuit) -> Self {
        Self { reached: Vec::new(), read: Vec::new(), seen: Marks::new(circuit.gates.len()) }
    }

    pub fn span(&mut self, list: &FaultList, faults: impl IntoIterator<Item = Fault>) {
        let Self { reached, read, seen } = self;
        seen.clear();
        reached.clear();
        reached.extend(faults.into_iter().map(|it| it.site.node()).filter(|&it| seen.insert(it)));
        close(reached, seen, |node| list.readers(node));
        read.clone_from(reached);
        close(read, seen, |node| list.circuit.drivers(node));
    }
}

fn close<'a>(nodes: &mut Vec<Node>, seen: &mut Marks, neighbours: impl Fn(usize) -> &'a [Node]) {
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        nodes.extend(neighbours(node as usize).iter().filter(|&&it| seen.insert(it)));
        next += 1;
    }
    nodes.sort_unstable();
}
