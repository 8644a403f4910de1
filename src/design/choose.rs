//! Which automaton a spec means, and whether it may be used.

use super::Spec;
use super::options::Factors;
use crate::automaton::analysis::{Analysis, polynomial_reason};
use crate::automaton::binary::{Automaton, Boundary, rule, synthesize, to_intermediate};
use crate::error::{Error, Result};
use crate::host::files::read_text;
use crate::limits::{MAX_CORE_CELLS, MAX_FACTOR_FILE_BYTES, MIN_CELLS};
use crate::math::algebra::{FactorTable, Poly, Primitivity, Verdict, primitivity};

use crate::automaton::search;
use crate::automaton::search::polynomials::lightest_primitive;
use crate::notation::{abridged, parse_cells, parse_injections, parse_polynomial, parse_rules};
use crate::progress::Progress;

/// Past this degree, finding a polynomial to suggest would delay a refusal.
const MAX_SUGGESTED_DEGREE: usize = 1024;

/// What a command needs of its automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Any,
    /// Maximal, unless the spec allows otherwise.
    Maximal,
    /// As `Maximal`, and narrow enough for RTL.
    Core,
}

pub(super) fn is_set(switch: Option<bool>) -> bool {
    switch == Some(true)
}

pub fn read_factors(path: &std::path::Path) -> Result<FactorTable> {
    FactorTable::with_lines(&read_text(path, MAX_FACTOR_FILE_BYTES)?)
        .map_err(|error| error.in_file(&path.display().to_string()))
}

impl Spec {
    pub fn factor_table(&self) -> Result<FactorTable> {
        match &self.automaton.factors {
            None => Ok(FactorTable::default()),
            Some(Factors::Lines(lines)) => {
                FactorTable::with_lines(&lines.join("\n")).map_err(|e| self.blame("factors", e))
            }
            Some(Factors::File(path)) => read_factors(path),
        }
    }

    pub(super) fn analysis(&self, need: Need, progress: &dyn Progress) -> Result<Analysis> {
        let (options, table) = (&self.automaton, self.factor_table()?);
        let complement = self.parse_option("complement", &options.complement, parse_cells)?;
        let injections = self.parse_option("inject", &options.inject, parse_injections)?;
        let (mut automaton, tested) = self.base_automaton(need, &table)?;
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
                        "write a 90/150 string without separators, as in `0101`".to_owned()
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
        need: Need,
        table: &FactorTable,
    ) -> Result<(Automaton, Option<(Poly, Primitivity)>)> {
        let options = &self.automaton;
        self.check_choice()?;
        let boundary = options.boundary.unwrap_or_default();
        let oriented = |automaton: Automaton| {
            if is_set(options.mirror) { automaton.mirror() } else { automaton }
        };
        if let Some(rules) = self.parse_option("rules", &options.rules, parse_rules)? {
            let build = || {
                self.check_rule_count(rules.len())?;
                let automaton = Automaton::new(rules, boundary)?;
                check_core_width(need, automaton.width()).map(|()| automaton)
            };
            return Ok((oriented(build().map_err(|error| self.blame("rules", error))?), None));
        }
        let parse = |text: &str| parse_polynomial(text, options.poly_format, options.width);
        let (null, tested) = match self.parse_option("poly", &options.poly, parse)? {
            Some(p) => {
                self.synthesized(p, need, table).map_err(|error| self.blame("poly", error))?
            }
            None => self.searched(table).map_err(|error| self.blame("width", error))?,
        };
        let automaton = match boundary {
            Boundary::Intermediate => to_intermediate(&oriented(null))?,
            _ => Automaton::new(oriented(null).rules().to_vec(), boundary)?,
        };
        Ok((automaton, Some(tested)))
    }

    pub(super) fn check_rule_count(&self, count: usize) -> Result<()> {
        if self.automaton.width.is_none_or(|width| width == count) {
            return Ok(());
        }
        Err(Error::input(
            format!("there are {count} rules, which is not the --width"),
            "drop --width, since the rules set it",
        ))
    }

    pub(super) fn check_choice(&self) -> Result<()> {
        let options = &self.automaton;
        let (poly, rules) = (options.poly.is_some(), options.rules.is_some());
        let (key, cause, cure) = if poly && rules {
            ("rules", "--poly and --rules each choose an automaton", "give one of them")
        } else if !poly && !rules && options.width.is_none() {
            ("", "no automaton is chosen", "give --poly, --rules, --width, or a spec file")
        } else if is_set(options.min_cost) && (poly || rules) {
            (
                "min_cost",
                "--min-cost picks its own polynomial and rules",
                "use it with --width alone",
            )
        } else if options.poly_format.is_some() && !poly {
            ("poly_format", "--poly-format has no --poly to describe", "give --poly, or drop it")
        } else {
            return Ok(());
        };
        Err(self.blame(key, Error::input(cause, cure)))
    }

    fn check_combination(&self, automaton: &Automaton) -> Result<()> {
        let options = &self.automaton;
        let (recover, programmable) = (is_set(options.recover), is_set(options.programmable));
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

    fn synthesized(
        &self,
        p: Poly,
        need: Need,
        table: &FactorTable,
    ) -> Result<(Automaton, (Poly, Primitivity))> {
        let degree = p.degree();
        if degree < MIN_CELLS {
            let cause = format!("an automaton has at least {MIN_CELLS} cells");
            return Err(Error::input(cause, "use a polynomial of degree 2 or more"));
        }
        check_core_width(need, degree)?;
        let primitivity = primitivity(&p, table);
        if need != Need::Any && primitivity != Primitivity::Primitive {
            let reason =
                format!("{} is {}", abridged(&p.to_string()), polynomial_reason(&p, &primitivity));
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
        Ok((synthesize(&p, primitivity != Primitivity::Reducible)?, (p, primitivity)))
    }

    fn searched(&self, table: &FactorTable) -> Result<(Automaton, (Poly, Primitivity))> {
        let width = self.automaton.width.unwrap_or(0);
        if !(MIN_CELLS..=MAX_CORE_CELLS).contains(&width) {
            let cause =
                format!("--width is limited to {MIN_CELLS} to {MAX_CORE_CELLS} cells, not {width}");
            return Err(Error::input(cause, "choose a width in that range"));
        }
        let find =
            if is_set(self.automaton.min_cost) { search::min_cost } else { search::balanced };
        let mask = find(width, table)?;
        Ok((Automaton::hybrid(&mask), (search::polynomial_of(&mask), Primitivity::Primitive)))
    }

    /// Refuses what is not proved maximal, unless the spec allows it.
    pub(super) fn admit(
        &self,
        verdict: Verdict,
        reason: &str,
        cure: impl FnOnce() -> String,
    ) -> Result<()> {
        match verdict {
            Verdict::No if !is_set(self.automaton.allow_non_maximal) => Err(Error::input(
                format!("not maximal: {reason}"),
                format!("{}, or accept it with --allow-non-maximal", cure()),
            )),
            Verdict::Unknown if !is_set(self.automaton.allow_unproved) => {
                Err(Error::unestablished(
                    format!("maximality is unknown: {reason}"),
                    match reason.contains("factored") {
                        true => {
                            "supply the factors with --factors, or accept it with --allow-unproved"
                        }
                        false => "use --inject, which is maximal at any width, or --allow-unproved",
                    },
                ))
            }
            _ => Ok(()),
        }
    }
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
