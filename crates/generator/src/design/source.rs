//! Where an automaton's rules come from.

use mlca_base::error::{Error, Result};

use super::options::is_set;
use super::{Spec, Text};

/// Exactly one way to choose the rules, with polynomials of type `P` and rules of type `R`.
pub(super) enum Source<P, R> {
    Polynomial(P),
    Rules(R),
    Width(usize, Pick),
}

/// Which maximal automaton of a given width.
#[derive(Clone, Copy)]
pub(super) enum Pick {
    Balanced,
    MinCost,
}

impl Source<&Text, &Text> {
    /// Reads the text in the notation of one field.
    pub(super) fn parse<P, Rule>(
        self,
        spec: &Spec,
        polynomial: impl FnOnce(&str) -> Result<P>,
        rules: impl FnOnce(&str) -> Result<Vec<Rule>>,
    ) -> Result<Source<P, Vec<Rule>>> {
        match self {
            Self::Polynomial(Text(text)) => {
                polynomial(text).map(Source::Polynomial).map_err(|error| spec.blame("poly", error))
            }
            Self::Rules(Text(text)) => rules(text)
                .and_then(|rules| spec.check_rule_count(rules.len()).map(|()| Source::Rules(rules)))
                .map_err(|error| spec.blame("rules", error)),
            Self::Width(cells, pick) => Ok(Source::Width(cells, pick)),
        }
    }
}

impl Spec {
    pub fn chooses_automaton(&self) -> bool {
        let options = &self.automaton;
        options.poly.is_some() || options.rules.is_some() || options.width.is_some()
    }

    /// Beside a polynomial or rules, `width` only states their size.
    pub(super) fn source(&self) -> Result<Source<&Text, &Text>> {
        let options = &self.automaton;
        let refuse = |key, cause, cure| Err(self.blame(key, Error::input(cause, cure)));
        let pick = if is_set(options.min_cost) { Pick::MinCost } else { Pick::Balanced };
        if options.rules_format.is_some() && options.rules.is_none() {
            return refuse(
                "rules_format",
                "--rules-format has no --rules to describe",
                "give --rules, or drop it",
            );
        }
        let source = match (&options.poly, &options.rules, options.width, pick) {
            (Some(_), Some(_), ..) => {
                return refuse(
                    "rules",
                    "--poly and --rules each choose an automaton",
                    "give one of them",
                );
            }
            (None, None, None, _) => {
                return refuse(
                    "",
                    "no automaton is chosen",
                    "give --poly, --rules, --width, or a spec file",
                );
            }
            (None, None, Some(cells), pick) => Source::Width(cells, pick),
            (.., Pick::MinCost) => {
                return refuse(
                    "min_cost",
                    "--min-cost picks its own polynomial and rules",
                    "use it with --width alone",
                );
            }
            (Some(text), None, ..) => return Ok(Source::Polynomial(text)),
            (None, Some(text), ..) => Source::Rules(text),
        };
        match options.poly_format {
            Some(_) => refuse(
                "poly_format",
                "--poly-format has no --poly to describe",
                "give --poly, or drop it",
            ),
            None => Ok(source),
        }
    }

    fn check_rule_count(&self, count: usize) -> Result<()> {
        if self.automaton.width.is_none_or(|width| width == count) {
            return Ok(());
        }
        Err(Error::input(
            format!("there are {count} rules, which is not the --width"),
            "drop --width, since the rules set it; for a mask, positions or one rule for all, add --rules-format",
        ))
    }
}
