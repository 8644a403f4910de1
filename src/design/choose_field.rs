//! Which automaton over GF(q) a spec means.

use std::time::Duration;

use super::Spec;
use super::choose::{Need, is_set};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::Boundary;
use crate::automaton::gfq::{self, FieldAnalysis, FieldAutomaton};
use crate::automaton::search::{Budget, require_factored};
use crate::error::{Error, Result};
use crate::limits::{DEFAULT_BUDGET_SECONDS, MAX_FIELD_DEGREE, MIN_CELLS};
use crate::math::algebra::gfq::{Field, primitivity};
use crate::math::algebra::{FactorTable, is_prime};
use crate::notation::{PolyFormat, abridged, parse_field_polynomial, parse_field_rules};
use crate::progress::Progress;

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
    pub fn subject(&self, need: Need, progress: &dyn Progress) -> Result<AnyAutomaton> {
        let Some(field) =
            odd_field(self.automaton.field).map_err(|error| self.blame("field", error))?
        else {
            return self.analysis(need, progress).map(AnyAutomaton::Binary);
        };
        self.check_choice()?;
        self.refuse_binary_options()?;
        let table = self.factor_table()?;
        let automaton = self.field_automaton(field, need, &table, progress)?;
        let automaton = if is_set(self.automaton.mirror) { automaton.mirror() } else { automaton };
        let subject = AnyAutomaton::Gfq(FieldAnalysis::new(automaton, table));
        if need != Need::Any {
            let maximality = subject.maximality(progress);
            self.admit(maximality.verdict, &maximality.reason, || {
                format!("let --width {} pick one that is", subject.cells())
            })?;
        }
        Ok(subject)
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
        let cause = format!("--{} is defined for binary automata only", key.replace('_', "-"));
        Err(self.blame(key, Error::input(cause, "drop it, or drop --field")))
    }

    fn field_automaton(
        &self,
        field: Field,
        need: Need,
        table: &FactorTable,
        progress: &dyn Progress,
    ) -> Result<FieldAutomaton> {
        let (options, q) = (&self.automaton, field.order());
        let seconds = options.budget.unwrap_or(DEFAULT_BUDGET_SECONDS);
        let limit = Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds <= 1e9);
        let limit = limit.ok_or_else(|| {
            self.blame(
                "budget",
                Error::input("the budget is out of range", "give a positive number of seconds"),
            )
        })?;
        let parse_rules = |text: &str| {
            let rules = parse_field_rules(text, field)?;
            self.check_rule_count(rules.len()).and(check_field_width(rules.len())).map(|()| rules)
        };
        if let Some(rules) = self.parse_option("rules", &options.rules, parse_rules)? {
            return Ok(FieldAutomaton { field, rules });
        }
        if let Some(p) = self.parse_option("poly", &options.poly, |text| {
            parse_field_polynomial(text, field, options.width)
        })? {
            check_field_width(p.degree())?;
            if need != Need::Any {
                let primitivity = primitivity(&p, table);
                let reason = format!(
                    "{} is {}",
                    abridged(&p.to_string()),
                    primitivity.describe(q, p.degree())
                );
                self.admit(primitivity.verdict(), &reason, || {
                    format!(
                        "find one with `mlca search primitive --field {q} --degree {}`",
                        p.degree()
                    )
                })?;
            }
            return gfq::synthesize(&p, limit, progress);
        }
        let (width, budget) = (options.width.unwrap_or(0), Budget::new(Some(limit)));
        check_field_width(width).map_err(|error| self.blame("width", error))?;
        require_factored(q, width, table)?;
        let find = if is_set(options.min_cost) { gfq::min_cost } else { gfq::balanced };
        find(field, width, table, &budget).ok_or_else(|| match budget.is_spent() {
            true => Error::unestablished("the budget ran out before an automaton was found", "raise --budget"),
            false => Error::input(
                format!("no {width}-cell automaton of rules (1,0,1) and (1,1,1) is maximal over GF({q}); all were tried"),
                "drop --min-cost, or use another width",
            ),
        })
    }
}
