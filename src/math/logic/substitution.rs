//! Building a formula's gates again, with some variables replaced.

use foldhash::HashMap;

use super::{Formula, Logic, Node, Wire};

/// Variables that are not replaced stand for themselves.
#[derive(Clone, Default)]
pub struct Substitution {
    images: HashMap<usize, Wire>,
}

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (Wire, Wire)>) -> Self {
        Self { images: pairs.into_iter().map(|(from, to)| (from.node(), to)).collect() }
    }

    /// Makes these wires true.
    pub fn assuming(wires: &[Wire]) -> Self {
        Self::new(wires.iter().map(|&wire| (wire, Wire::TRUE.inverted_if(wire.is_inverted()))))
    }

    /// Nothing that reads the variable may have been through [`Self::apply`] yet.
    pub fn replace(&mut self, variable: Wire, with: Wire) {
        self.images.insert(variable.node(), with);
    }

    pub fn apply(&mut self, formula: &mut Formula, wire: Wire) -> Wire {
        self.apply_with(formula, wire, Formula::xor)
    }

    pub fn apply_all(&mut self, formula: &mut Formula, wires: &[Wire]) -> Vec<Wire> {
        wires.iter().map(|&wire| self.apply(formula, wire)).collect()
    }

    /// Depth-first with a stack of our own, since formulas can be deep.
    pub(super) fn apply_with(
        &mut self,
        formula: &mut Formula,
        wire: Wire,
        mut xor: impl FnMut(&mut Formula, Wire, Wire) -> Wire,
    ) -> Wire {
        let mut stack = vec![wire.node()];
        while let Some(&node) = stack.last() {
            if !self.images.contains_key(&node) {
                let gate = formula.nodes()[node];
                let image = match gate {
                    Node::False | Node::Variable => Wire::of_node(node),
                    Node::And(a, b) | Node::Xor(a, b) => match (self.image(a), self.image(b)) {
                        (Some(x), Some(y)) if gate == Node::And(a, b) => formula.and(x, y),
                        (Some(x), Some(y)) => xor(formula, x, y),
                        _ => {
                            stack.extend([a.node(), b.node()]);
                            continue;
                        }
                    },
                };
                self.images.insert(node, image);
            }
            stack.pop();
        }
        self.images[&wire.node()].inverted_if(wire.is_inverted())
    }

    fn image(&self, wire: Wire) -> Option<Wire> {
        Some(self.images.get(&wire.node())?.inverted_if(wire.is_inverted()))
    }
}
