//! Which automaton over GF(q) a spec means.

use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::limits::{DEFAULT_BUDGET_SECONDS, MAX_FIELD_DEGREE, MIN_CELLS};
use mlca_base::progress::Progress;
use mlca_base::text::abridged;

use super::options::is_set;
use super::source::{Pick, Source};
use super::{Need, Spec};
use crate::automaton::analysis::{PolynomialFinding, Reason};
use crate::automaton::any::{AnyAutomaton, binary_only};
use crate::automaton::binary::Boundary;
use crate::automaton::gfq::{self, FieldAnalysis, FieldAutomaton};
use crate::automaton::search::{Budget, require_factored};
use crate::math::algebra::gfq::{Field, FieldPoly, primitivity};
use crate::math::algebra::{FactorTable, is_prime};
use crate::notation::{PolyFormat, parse_field_polynomial, parse_field_rules};

/// About thirty years. A much longer budget would overflow the clock when added to it.
const MAX_BUDGET_SECONDS: f64 = 1e9;

/// `None` for GF(2), which has its own code.
pub fn odd_field(q: Option<u64>) -> Result<Option<Field>> {
    match q.map(u8::try_from) {
        None | Some(Ok(2)) => Ok(None),
        Some(Ok(q)) if is_prime(q.into()) => Ok(Some(Field::new(q))),
        _ => Err(Error::input(
            "--field is limited to the primes from 2 to 251",
            "use one such as 3, 5 or 7",
        )),
    }
}

pub fn check_field_width(width: usize) -> Result<()> {
    if (MIN_CELLS..=MAX_FIELD_DEGREE).contains(&width) {
        return Ok(());
    }
    let cause = format!(
        "over GF(q), automata are limited to {MIN_CELLS} to {MAX_FIELD_DEGREE} cells, not {width}"
    );
    Err(Error::input(cause, "choose a width in that range"))
}

impl Spec {
    pub(super) fn field_automaton(
        &self,
        field: Field,
        need: Need,
        progress: &dyn Progress,
    ) -> Result<AnyAutomaton> {
        let source = self.source()?;
        self.refuse_binary_options()?;
        let table = self.factor_table()?;
        let limit = self.time_limit()?;
        let polynomial = |text: &str| parse_field_polynomial(text, field, self.automaton.width);
        let source = source.parse(self, polynomial, |text| parse_field_rules(text, field))?;
        let automaton = match source {
            Source::Rules(rules) => {
                check_field_width(rules.len()).map_err(|error| self.blame("rules", error))?;
                FieldAutomaton { field, rules }
            }
            Source::Polynomial(p) => {
                check_field_width(p.degree())?;
                if need != Need::Any {
                    self.admit_polynomial(&p, field.order(), &table)?;
                }
                gfq::synthesize(&p, limit, progress)?
            }
            Source::Width(width, pick) => {
                check_field_width(width).map_err(|error| self.blame("width", error))?;
                searched(field, width, pick, &table, limit)?
            }
        };
        let automaton = if is_set(self.automaton.mirror) { automaton.mirror() } else { automaton };
        let automaton = AnyAutomaton::Gfq(FieldAnalysis::new(automaton, table));
        if need != Need::Any {
            let maximality = automaton.maximality(progress);
            self.admit(maximality.verdict, &maximality.reason, || {
                format!("let --width {} pick one that is", automaton.cells())
            })?;
        }
        Ok(automaton)
    }

    fn refuse_binary_options(&self) -> Result<()> {
        let options = &self.automaton;
        let given = [
            ("complement", options.complement.is_some()),
            ("inject", options.inject.is_some()),
            ("complete", is_set(options.complete)),
            ("recover", is_set(options.recover)),
            ("programmable", is_set(options.programmable)),
            ("boundary", options.boundary.is_some_and(|boundary| boundary != Boundary::Null)),
            ("poly_format", options.poly_format.is_some_and(|format| format != PolyFormat::Expr)),
        ];
        let Some((key, _)) = given.into_iter().find(|(_, is_given)| *is_given) else {
            return Ok(());
        };
        Err(self.blame(key, binary_only(&format!("--{}", key.replace('_', "-")))))
    }

    fn time_limit(&self) -> Result<Duration> {
        let seconds = self.automaton.budget.unwrap_or(DEFAULT_BUDGET_SECONDS);
        match Duration::try_from_secs_f64(seconds) {
            Ok(limit) if seconds <= MAX_BUDGET_SECONDS => Ok(limit),
            _ => {
                let error =
                    Error::input("the budget is out of range", "give a positive number of seconds");
                Err(self.blame("budget", error))
            }
        }
    }

    fn admit_polynomial(&self, p: &FieldPoly, q: u8, table: &FactorTable) -> Result<()> {
        let primitivity = primitivity(p, table);
        let degree = p.degree();
        let finding = PolynomialFinding::over(q, degree, &primitivity);
        let reason = Reason::GivenPolynomial(abridged(&p.to_string()), finding);
        self.admit(primitivity.verdict(), &reason, || {
            format!("find one with `mlca search primitive --field {q} --degree {degree}`")
        })
    }
}

fn searched(
    field: Field,
    width: usize,
    pick: Pick,
    table: &FactorTable,
    limit: Duration,
) -> Result<FieldAutomaton> {
    let q = field.order();
    let budget = Budget::new(Some(limit));
    require_factored(q, width, table)?;
    let find = match pick {
        Pick::Balanced => gfq::balanced,
        Pick::MinCost => gfq::min_cost,
    };
    find(field, width, table, &budget).ok_or_else(|| if budget.is_spent() {Error::unestablished("the budget ran out before an automaton was found", "raise --budget")} else {Error::input(
            format!("no {width}-cell automaton of rules (1,0,1) and (1,1,1) is maximal over GF({q}); all were tried"),
            "drop --min-cost, or use another width",
        )})
}
