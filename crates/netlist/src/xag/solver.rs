//! A SAT solver in this process, which learns of an XAG's gates as questions need them.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use foldhash::HashMap;

use super::{Literal, Node, Xag};

/// Effort is counted in conflicts, so that an answer does not depend on the machine.
struct ConflictsLeft(u64);

impl Callbacks for ConflictsLeft {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub(matches!(kind, ClauseKind::Learnt).into());
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

pub struct Solver {
    sat: batsat::Solver<ConflictsLeft>,
    literals: HashMap<usize, Lit>,
}

impl Default for Solver {
    fn default() -> Self {
        let sat = batsat::Solver::new(SolverOpts::default(), ConflictsLeft(0));
        Self { sat, literals: HashMap::default() }
    }
}

impl Solver {
    /// From now on, one of these wires is true.
    pub fn require_any(&mut self, xag: &Xag, wires: &[Literal]) {
        let mut clause = wires.iter().map(|&wire| self.literal(xag, wire)).collect();
        self.sat.add_clause_reuse(&mut clause);
    }

    /// Whether all these wires can be true at once. `None` if the conflicts ran out.
    pub fn solve(&mut self, xag: &Xag, wires: &[Literal], conflicts: u64) -> Option<bool> {
        let assumptions: Vec<_> = wires.iter().map(|&wire| self.literal(xag, wire)).collect();
        self.sat.cb_mut().0 = conflicts;
        let answer = self.sat.solve_limited(&assumptions);
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    /// After a yes: the value of a wire, if a question has involved it.
    pub fn value(&self, wire: Literal) -> Option<bool> {
        Some(self.sat.value_lit(self.known(wire)?) == lbool::TRUE)
    }

    /// After a no: whether that answer needed this one of the wires.
    pub fn needed(&self, wire: Literal) -> bool {
        self.known(wire).is_some_and(|literal| self.sat.unsat_core_contains_var(literal.var()))
    }

    fn known(&self, wire: Literal) -> Option<Lit> {
        Some(*self.literals.get(&wire.node())? ^ wire.is_inverted())
    }

    fn literal(&mut self, xag: &Xag, wire: Literal) -> Lit {
        let mut stack = vec![wire.node()];
        while let Some(&node) = stack.last() {
            if self.literals.contains_key(&node) {
                stack.pop();
                continue;
            }
            let gate = xag.nodes()[node];
            let inputs = match gate {
                Node::And(a, b) | Node::Xor(a, b) => match self.known(a).zip(self.known(b)) {
                    None => {
                        stack.extend([a.node(), b.node()]);
                        continue;
                    }
                    inputs => inputs,
                },
                Node::False | Node::Variable => None,
            };
            let y = Lit::new(self.sat.new_var_default(), true);
            let clauses: &[&[Lit]] = match (gate, inputs) {
                (Node::And(..), Some((a, b))) => &[&[!y, a], &[!y, b], &[y, !a, !b]],
                (_, Some((a, b))) => &[&[!y, a, b], &[!y, !a, !b], &[y, !a, b], &[y, a, !b]],
                (Node::False, None) => &[&[!y]],
                (_, None) => &[],
            };
            for clause in clauses {
                self.sat.add_clause_reuse(&mut clause.to_vec());
            }
            self.literals.insert(node, y);
        }
        self.literals[&wire.node()] ^ wire.is_inverted()
    }
}
