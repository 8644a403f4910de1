//! The one encoder of gates as clauses, with the SAT solver in this process that takes them.
//!
//! The solver's answers depend on the order of variables and clauses, and released seeds on those.

pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};
use mlca_generator::automaton::search::Budget;

/// It is counted in conflicts, so that without a budget an answer does not depend on the machine.
struct Effort<'a> {
    conflicts_left: u64,
    budget: Option<&'a Budget>,
}

impl Callbacks for Effort<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if !matches!(kind, ClauseKind::Learnt) {
            return;
        }
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
        if self.budget.is_some_and(Budget::is_spent) {
            self.conflicts_left = 0;
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub struct Cnf<'a> {
    solver: batsat::Solver<Effort<'a>>,
    clause: Vec<Lit>,
}

impl<'a> Cnf<'a> {
    pub fn new(budget: Option<&'a Budget>) -> Self {
        let effort = Effort { conflicts_left: 0, budget };
        Self { solver: batsat::Solver::new(SolverOpts::default(), effort), clause: Vec::new() }
    }

    pub fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// From now on, one of these is true.
    pub fn require(&mut self, any: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(any);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit> + Clone) -> Lit {
        let output = self.variable();
        for input in inputs.clone() {
            self.require([!output, input]);
        }
        self.require(inputs.into_iter().map(|input| !input).chain([output]));
        output
    }

    pub fn or(&mut self, inputs: &[Lit]) -> Lit {
        !self.and(inputs.iter().map(|&input| !input))
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let y = self.variable();
        for clause in [[!y, a, b], [!y, !a, !b], [y, !a, b], [y, a, !b]] {
            self.require(clause);
        }
        y
    }

    /// Whether the assumptions can all be true. `None` if the conflicts or the budget ran out.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: u64) -> Option<bool> {
        self.solver.cb_mut().conflicts_left = conflicts;
        let answer = self.solver.solve_limited(assumptions);
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    /// After a yes.
    pub fn value(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// After a no: whether that answer needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.solver.unsat_core_contains_var(assumption.var())
    }
}
