//! Building an XAG's gates again, with some variables replaced.

use foldhash::HashMap;
use mlca_generator::math::logic::Logic;

use super::{Literal, Node, Xag};

/// Variables that are not replaced stand for themselves.
#[derive(Clone, Default)]
pub struct Substitution {
    images: HashMap<usize, Literal>,
}

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (Literal, Literal)>) -> Self {
        Self { images: pairs.into_iter().map(|(from, to)| (from.node(), to)).collect() }
    }

    /// Makes these literals true.
    pub fn assuming(literals: &[Literal]) -> Self {
        Self::new(
            literals
                .iter()
                .map(|&literal| (literal, Literal::TRUE.inverted_if(literal.is_inverted()))),
        )
    }

    /// Nothing that reads the variable may have been through [`Self::apply`] yet.
    pub fn replace(&mut self, variable: Literal, with: Literal) {
        self.images.insert(variable.node(), with);
    }

    pub fn apply(&mut self, xag: &mut Xag, literal: Literal) -> Literal {
        self.apply_with(xag, literal, Xag::xor)
    }

    pub fn apply_all(&mut self, xag: &mut Xag, literals: &[Literal]) -> Vec<Literal> {
        literals.iter().map(|&literal| self.apply(xag, literal)).collect()
    }

    /// Depth-first with a stack of our own, since XAGs can be deep.
    pub(super) fn apply_with(
        &mut self,
        xag: &mut Xag,
        literal: Literal,
        mut xor: impl FnMut(&mut Xag, Literal, Literal) -> Literal,
    ) -> Literal {
        let mut stack = vec![literal.node()];
        while let Some(&node) = stack.last() {
            if !self.images.contains_key(&node) {
                let gate = xag.nodes()[node];
                let image = match gate {
                    Node::False | Node::Variable => Literal::of_node(node),
                    Node::And(a, b) | Node::Xor(a, b) => match (self.image(a), self.image(b)) {
                        (Some(x), Some(y)) if gate == Node::And(a, b) => xag.and(x, y),
                        (Some(x), Some(y)) => xor(xag, x, y),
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
        self.images[&literal.node()].inverted_if(literal.is_inverted())
    }

    fn image(&self, literal: Literal) -> Option<Literal> {
        Some(self.images.get(&literal.node())?.inverted_if(literal.is_inverted()))
    }
}
