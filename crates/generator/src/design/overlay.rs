//! Flags laid over a spec file.

use mlca_base::error::{Error, Result};

use super::{AutomatonOptions, CoreOptions, Factors, Spec};
use crate::notation::{PolyFormat, RulesFormat};

impl Spec {
    /// Each flag overrides its key. A flag that chooses an automaton replaces the file's choice.
    pub fn with_flags(mut self, automaton: &AutomatonOptions, core: &CoreOptions) -> Result<Self> {
        let is_generated = self.is_generated();
        let file = &mut self.automaton;
        let width_is_a_degree = file.poly_format == Some(PolyFormat::Normal);
        let width_counts_rules = file.rules_format.is_some_and(|it| it != RulesFormat::List);
        if automaton.poly.is_some() || automaton.rules.is_some() {
            (file.poly, file.rules, file.min_cost) = (None, None, None);
            let keeps_width =
                if automaton.poly.is_some() { width_is_a_degree } else { width_counts_rules };
            if !keeps_width {
                file.width = None;
            }
            if automaton.rules.is_none() {
                file.rules_format = None;
            }
            if automaton.poly.is_none() {
                file.poly_format = None;
            }
        } else if automaton.width.is_some() && !width_is_a_degree && !width_counts_rules {
            (file.poly, file.rules, file.poly_format, file.rules_format) = (None, None, None, None);
        }
        // In a generated spec these are part of the choice; see `restated`.
        if is_generated && file.rules.is_none() && self.spans.contains_key("rules") {
            (file.mirror, file.complement) = (None, None);
            self.spans.retain(|key, _| !["rules", "mirror", "complement"].contains(&key.as_str()));
        }
        let changes_cells = automaton.poly.is_some()
            || automaton.rules.is_some()
            || automaton.width.is_some()
            || automaton.mirror.is_some();
        if changes_cells || core.channels.is_some() || core.separation.is_some() {
            self.core.channels = self.core.channels.or(core.channels);
            if self.core.channels.is_some() {
                self.core.taps = None;
            }
        }
        self.check_factor_path()?;
        // A budget that is not a finite number counts as not given.
        let finite = |budget: Option<f64>| budget.filter(|seconds| seconds.is_finite());
        self.automaton.budget = finite(self.automaton.budget);
        let automaton = AutomatonOptions { budget: finite(automaton.budget), ..automaton.clone() };
        let overridden =
            [self.automaton.overlay(automaton), self.core.overlay(core.clone())].concat();
        self.has_flags = !overridden.is_empty();
        self.spans.retain(|key, _| !overridden.contains(&key.as_str()));
        Ok(self)
    }

    fn check_factor_path(&self) -> Result<()> {
        match &self.automaton.factors {
            Some(Factors::File(path)) if path.to_str().is_none() => Err(Error::input(
                "path contains invalid UTF-8 characters",
                "use paths that are valid UTF-8",
            )),
            _ => Ok(()),
        }
    }
}
