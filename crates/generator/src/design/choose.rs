//! Which automaton a spec means, and whether it may be used.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;

use super::options::is_set;
use super::{Factors, Spec, odd_field};
use crate::automaton::analysis::Reason;
use crate::automaton::any::{AnyAutomaton, binary_only};
use crate::math::algebra::{FactorTable, Verdict};

/// What a command needs of its automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Any,
    /// Maximal, unless the spec allows otherwise.
    Maximal,
    /// As `Maximal`, and narrow enough for RTL.
    Core,
}

impl Spec {
    pub fn factor_table(&self) -> Result<FactorTable> {
        match &self.automaton.factors {
            None => Ok(FactorTable::default()),
            Some(Factors::Lines(lines)) => {
                FactorTable::with_lines(&lines.join("\n")).map_err(|e| self.blame("factors", e))
            }
            Some(Factors::File(path)) => {
                let name = path.display().to_string();
                let Some(text) = &self.factor_text else {
                    let cure = "give its lines instead: `factors = [\"...\"]`";
                    return Err(self.blame(
                        "factors",
                        Error::input(format!("{name} cannot be read here"), cure),
                    ));
                };
                FactorTable::with_lines(text).map_err(|error| error.in_file(&name))
            }
        }
    }

    pub fn choose_automaton(&self, need: Need, progress: &dyn Progress) -> Result<AnyAutomaton> {
        match odd_field(self.automaton.field).map_err(|error| self.blame("field", error))? {
            None => self.binary_analysis(need, progress).map(AnyAutomaton::Binary),
            Some(_) if self.automaton.rules_format.is_some() => {
                Err(self.blame("rules_format", binary_only("--rules-format")))
            }
            Some(field) => self.field_automaton(field, need, progress),
        }
    }

    /// Refuses what is not proved maximal, unless the spec allows it.
    pub(super) fn admit(
        &self,
        verdict: Verdict,
        reason: &Reason,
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
                    if reason.lacks_factors() {
                        "supply the factors with --factors, or accept it with --allow-unproved"
                    } else {
                        "use --inject, which is maximal at any width, or --allow-unproved"
                    },
                ))
            }
            _ => Ok(()),
        }
    }
}
