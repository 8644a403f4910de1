//! Which binary automaton a spec means.

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_CORE_CELLS, MIN_CELLS};
use mlca_base::progress::Progress;
use mlca_base::text::abridged;

use super::options::is_set;
use super::source::{Pick, Source};
use super::{Need, Spec};
use crate::automaton::analysis::{Analysis, PolynomialFinding, Reason};
use crate::automaton::binary::{
    Automaton, Boundary, is_realizable, rule, synthesize_and_prove, synthesize_irreducible,
    synthesize_reducible, to_intermediate,
};
use crate::automaton::search;
use crate::automaton::search::polynomials::lightest_primitive;
use crate::math::algebra::{
    FactorTable, Poly, Primitivity, Verdict, primitivity, primitivity_of_irreducible,
};
use crate::notation::{
    PolyFormat, parse_cells, parse_injections, parse_polynomial, parse_rules, parse_rules_in,
    reading_note,
};

/// Past this degree, finding a polynomial to suggest would delay a refusal.
const MAX_SUGGESTED_DEGREE: usize = 1024;

const STRING_HINT: &str = "write a 90/150 string without separators, as in `0101`";

/// A polynomial with the outcome of its test, which is too slow to repeat.
type Tested = (Poly, Primitivity);

/// What the user should know of how a binary polynomial was read. Past the width of a core, a second
/// test would take too long.
pub fn polynomial_note(
    text: &str,
    format: Option<PolyFormat>,
    degree: Option<usize>,
) -> Option<String> {
    reading_note(text, format, degree, |p| {
        p.degree() > MAX_CORE_CELLS
            || primitivity(p, &FactorTable::default()).verdict() != Verdict::No
    })
}

impl Spec {
    pub(super) fn binary_rules(&self, text: &str) -> Result<Vec<u8>> {
        parse_rules_in(text, self.automaton.rules_format.unwrap_or_default(), self.automaton.width)
    }

    fn is_binary(&self) -> bool {
        self.automaton.field.is_none_or(|q| q == 2)
    }

    /// A likely misreading of the polynomial or the rules.
    pub fn reading_note(&self) -> Option<String> {
        if !self.is_binary() {
            return None;
        }
        let options = &self.automaton;
        if let Some(text) = &options.poly {
            return polynomial_note(&text.0, options.poly_format, options.width);
        }
        if options.rules_format.is_some() {
            return None;
        }
        let rules = parse_rules(&options.rules.as_ref()?.0).ok()?;
        (rules.len() > 1 && rules.iter().all(|&rule| rule < 2)).then(|| {
            format!("these are the Wolfram rules 0 and 1; to mean rules 90 and 150, {STRING_HINT}")
        })
    }

    /// The polynomial, if no 90/150 automaton has it and no key would modify one.
    pub fn unrealized_polynomial(&self) -> Option<Poly> {
        if !self.is_binary() {
            return None;
        }
        let options = &self.automaton;
        let Ok(Source::Polynomial(text)) = self.source() else { return None };
        let is_modified =
            [&options.complement, &options.inject, &options.seed].iter().any(|it| it.is_some())
                || is_set(options.complete)
                || options.boundary.unwrap_or_default() != Boundary::Null;
        let p = parse_polynomial(&text.0, options.poly_format, options.width).ok()?;
        (!is_modified
            && (MIN_CELLS..=MAX_CORE_CELLS).contains(&p.degree())
            && primitivity(&p, &FactorTable::default()) == Primitivity::Reducible
            && !is_realizable(&p))
        .then_some(p)
    }

    pub(super) fn binary_analysis(&self, need: Need, progress: &dyn Progress) -> Result<Analysis> {
        let options = &self.automaton;
        let table = self.factor_table()?;
        let complement = self.parse_option("complement", &options.complement, parse_cells)?;
        let injections = self.parse_option("inject", &options.inject, parse_injections)?;
        let polynomial = |text: &str| parse_polynomial(text, options.poly_format, options.width);
        let source = self.source()?.parse(self, polynomial, |text| self.binary_rules(text))?;
        let (mut automaton, tested) = self.base_automaton(source, need, &table)?;
        for cell in complement.unwrap_or_default() {
            automaton.check_cell("--complement", cell).map_err(|e| self.blame("complement", e))?;
            automaton.complement(cell);
        }
        if let Some(requests) = injections {
            automaton = automaton.inject(&requests).map_err(|error| self.blame("inject", error))?;
        }
        self.check_combination(&automaton)?;
        let analysis = Analysis::new(automaton, table);
        if let Some((p, primitivity)) = tested {
            analysis.reuse_test(&p, primitivity);
        }
        if need != Need::Any {
            let maximality = analysis.maximality(progress);
            self.admit(maximality.verdict, &maximality.reason, || {
                match analysis.automaton().boundary() {
                    Boundary::Periodic => "use --boundary null".to_owned(),
                    _ if analysis.automaton().rules().iter().all(|&rule| rule < 2) => {
                        STRING_HINT.to_owned()
                    }
                    _ => format!("let --width {} pick one that is", analysis.automaton().width()),
                }
            })?;
        }
        if !is_set(options.complete) {
            return Ok(analysis);
        }
        let reason = analysis.maximality(progress).reason.clone();
        analysis.completed(progress).ok_or_else(|| {
            let cause = format!("--complete needs a maximal automaton, but {reason}");
            self.blame("complete", Error::input(cause, "use a maximal one, or drop --complete"))
        })
    }

    /// The rules and boundary, and their polynomial if it was tested on the way.
    fn base_automaton(
        &self,
        source: Source<Poly, Vec<u8>>,
        need: Need,
        table: &FactorTable,
    ) -> Result<(Automaton, Option<Tested>)> {
        let boundary = self.automaton.boundary.unwrap_or_default();
        let oriented = |automaton: Automaton| {
            if is_set(self.automaton.mirror) { automaton.mirror() } else { automaton }
        };
        let (null, tested) = match source {
            Source::Rules(rules) => {
                let blame = |error| self.blame("rules", error);
                let automaton = Automaton::new(rules, boundary).map_err(blame)?;
                check_core_width(need, automaton.width()).map_err(blame)?;
                return Ok((oriented(automaton), None));
            }
            Source::Polynomial(p) => {
                self.synthesized(p, need, table).map_err(|error| self.blame("poly", error))?
            }
            Source::Width(width, pick) => {
                searched(width, pick, table).map_err(|error| self.blame("width", error))?
            }
        };
        let automaton = match boundary {
            Boundary::Intermediate => to_intermediate(&oriented(null))?,
            Boundary::Null | Boundary::Periodic => {
                Automaton::new(oriented(null).rules().to_vec(), boundary)?
            }
        };
        Ok((automaton, Some(tested)))
    }

    fn check_combination(&self, automaton: &Automaton) -> Result<()> {
        let options = &self.automaton;
        let recover = is_set(options.recover);
        let programmable = is_set(options.programmable);
        let (key, cause, cure) = if recover && is_set(options.complete) {
            ("recover", "--complete leaves no lock-up state to --recover from", "give one of them")
        } else if programmable && !automaton.rules().iter().all(|&r| rule::is_hybrid(r)) {
            let cause =
                "--programmable switches cells between 90 and 150, and these rules include others";
            ("programmable", cause, "use only rules 90, 150, 165 and 105, under a null boundary")
        } else if programmable && recover && !automaton.inversion().is_zero() {
            let cause =
                "with complemented rules, each mask has another lock-up state to --recover from";
            ("recover", cause, "drop --recover, --programmable or --complement")
        } else {
            return Ok(());
        };
        Err(self.blame(key, Error::input(cause, cure)))
    }

    fn synthesized(&self, p: Poly, need: Need, table: &FactorTable) -> Result<(Automaton, Tested)> {
        let degree = p.degree();
        if degree < MIN_CELLS {
            let cause = format!("an automaton has at least {MIN_CELLS} cells");
            return Err(Error::input(cause, "use a polynomial of degree 2 or more"));
        }
        check_core_width(need, degree)?;
        let proved = synthesize_and_prove(&p);
        let primitivity = match proved {
            Some(_) => primitivity_of_irreducible(&p, table),
            None => primitivity(&p, table),
        };
        if need != Need::Any && primitivity != Primitivity::Primitive {
            let reason = Reason::GivenPolynomial(
                abridged(&p.to_string()),
                PolynomialFinding::binary(&p, &primitivity),
            );
            self.admit(primitivity.verdict(), &reason, || {
                match (degree <= MAX_SUGGESTED_DEGREE)
                    .then(|| lightest_primitive(degree, table))
                    .flatten()
                {
                    Some(primitive) => format!("use a primitive polynomial such as {primitive}"),
                    None => "use a primitive polynomial".to_owned(),
                }
            })?;
        }
        let is_irreducible = primitivity != Primitivity::Reducible;
        let automaton = match proved {
            Some(automaton) => automaton,
            None if is_irreducible => synthesize_irreducible(&p)?,
            None => synthesize_reducible(&p)?,
        };
        Ok((automaton, (p, primitivity)))
    }
}

fn searched(width: usize, pick: Pick, table: &FactorTable) -> Result<(Automaton, Tested)> {
    if !(MIN_CELLS..=MAX_CORE_CELLS).contains(&width) {
        let cause =
            format!("--width is limited to {MIN_CELLS} to {MAX_CORE_CELLS} cells, not {width}");
        return Err(Error::input(cause, "choose a width in that range"));
    }
    let mask = match pick {
        Pick::Balanced => search::balanced(width, table)?,
        Pick::MinCost => search::min_cost(width, table)?,
    };
    Ok((Automaton::hybrid(&mask), (search::polynomial_of(&mask), Primitivity::Primitive)))
}

fn check_core_width(need: Need, width: usize) -> Result<()> {
    if need != Need::Core || width <= MAX_CORE_CELLS {
        return Ok(());
    }
    Err(Error::input(
        format!("a core is limited to {MAX_CORE_CELLS} cells, not {width}"),
        "use fewer cells; `mlca synth` goes further",
    ))
}
