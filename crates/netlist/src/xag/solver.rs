//! A SAT solver in this process, which learns of an XAG's gates as questions need them.

use foldhash::HashMap;

use super::{Literal, Node, Xag};
use crate::cnf::{Cnf, Lit};

pub struct Solver {
    cnf: Cnf<'static>,
    encoded: HashMap<usize, Lit>,
}

impl Default for Solver {
    fn default() -> Self {
        Self { cnf: Cnf::new(None), encoded: HashMap::default() }
    }
}

impl Solver {
    /// From now on, one of these literals is true.
    pub fn require_any(&mut self, xag: &Xag, literals: &[Literal]) {
        let clause = self.encode_all(xag, literals);
        self.cnf.require(clause);
    }

    /// Whether all these literals can be true at once. `None` if the conflicts ran out.
    pub fn solve(&mut self, xag: &Xag, literals: &[Literal], conflicts: u64) -> Option<bool> {
        let assumptions = self.encode_all(xag, literals);
        self.cnf.solve(&assumptions, conflicts)
    }

    /// After a yes: the value of a literal, if a question has involved it.
    pub fn value(&self, literal: Literal) -> Option<bool> {
        Some(self.cnf.value(self.known(literal)?))
    }

    /// After a no: whether that answer needed this one of the literals.
    pub fn needed(&self, literal: Literal) -> bool {
        self.known(literal).is_some_and(|assumption| self.cnf.needed(assumption))
    }

    fn known(&self, literal: Literal) -> Option<Lit> {
        Some(*self.encoded.get(&literal.node())? ^ literal.is_inverted())
    }

    fn encode_all(&mut self, xag: &Xag, literals: &[Literal]) -> Vec<Lit> {
        literals.iter().map(|&literal| self.encode(xag, literal)).collect()
    }

    fn encode(&mut self, xag: &Xag, literal: Literal) -> Lit {
        let mut stack = vec![literal.node()];
        while let Some(&node) = stack.last() {
            if self.encoded.contains_key(&node) {
                stack.pop();
                continue;
            }
            let output = match xag.nodes()[node] {
                Node::Variable => self.cnf.variable(),
                Node::False => {
                    let zero = self.cnf.variable();
                    self.cnf.require([!zero]);
                    zero
                }
                gate @ (Node::And(a, b) | Node::Xor(a, b)) => {
                    let Some((left, right)) = self.known(a).zip(self.known(b)) else {
                        stack.extend([a.node(), b.node()]);
                        continue;
                    };
                    match gate {
                        Node::And(..) => self.cnf.and([left, right]),
                        _ => self.cnf.xor(left, right),
                    }
                }
            };
            self.encoded.insert(node, output);
        }
        self.encoded[&literal.node()] ^ literal.is_inverted()
    }
}
