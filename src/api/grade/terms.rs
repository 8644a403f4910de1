//! What `grade` and `bist` share: their limits, the coverage that they must reach, and its report.

use std::path::PathBuf;
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::limits::DEFAULT_TOOL_TIME;
use mlca_dft::{CurveFile, Tally};
use mlca_generator::automaton::search::Budget;

use super::left_out::LeftOut;
use crate::api::rtl::checked_time_limit;
use crate::api::watch;

#[derive(Clone, Debug)]
pub struct Terms {
    pub min_coverage: Option<f64>,
    pub min_test_coverage: Option<f64>,
    pub curves: Vec<PathBuf>,
    pub budget: Option<Duration>,
    pub time_limit: Duration,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            min_coverage: None,
            min_test_coverage: None,
            curves: Vec::new(),
            budget: None,
            time_limit: DEFAULT_TOOL_TIME,
        }
    }
}

impl Terms {
    pub fn check(&self) -> Result<()> {
        checked_time_limit(self.time_limit)?;
        let mut percentages = self.min_coverage.iter().chain(&self.min_test_coverage);
        if percentages.any(|least| !(0.0..=100.0).contains(least)) {
            return Err(Error::input(
                "the least coverage is out of range",
                "give a number from 0 to 100",
            ));
        }
        Ok(())
    }

    /// `flag` would turn on test generation, and was not given.
    pub fn check_without(&self, flag: &str) -> Result<()> {
        if self.min_test_coverage.is_some() {
            return Err(Error::input(
                "--min-test-coverage needs to know which faults are redundant",
                format!("add {flag}, or use --min-coverage"),
            ));
        }
        if self.budget.is_some() {
            watch::unused("--budget", &format!("without {flag}, no test is searched for"));
        }
        Ok(())
    }

    pub fn curve_files(&self) -> Result<Vec<CurveFile>> {
        self.curves.iter().map(|path| CurveFile::new(path)).collect()
    }

    /// The failure of a coverage that is too low. One that is high enough gets a remark if some of
    /// the design is not in it.
    pub fn judge(&self, tally: &Tally, left_out: &LeftOut) -> Option<Error> {
        let shortfall = self.shortfall(tally);
        if shortfall.is_none()
            && self.min_coverage.or(self.min_test_coverage).is_some()
            && let Some(explained) = left_out.explained()
        {
            watch::remark(&format!("the least coverage is met, but {explained}"));
        }
        shortfall
    }

    fn shortfall(&self, tally: &Tally) -> Option<Error> {
        let is_below =
            |least: f64, faults: usize| 100.0 * (tally.detected as f64) < least * faults as f64;
        if let Some(least) = self.min_coverage
            && is_below(least, tally.faults)
        {
            return Some(Error::failed(
                format!("the coverage is {}%, which is below {least}%", tally.coverage),
                "apply more --patterns, or see what is --undetected",
            ));
        }
        let found = tally.testability.as_ref()?;
        let least = self.min_test_coverage?;
        is_below(least, tally.faults - found.redundant).then(|| {
            Error::failed(
                format!("the test coverage is {}%, which is below {least}%", found.test_coverage),
                "see what is --undetected",
            )
        })
    }
}

/// The failure of a search that `--budget` has cut short.
pub fn out_of_time(tally: &Tally, budget: &Budget) -> Option<Error> {
    let left = tally.testability.as_ref().map(|it| it.aborted + it.missed)?;
    (left > 0 && budget.is_spent()).then(|| {
        Error::unestablished(
            format!("the budget ran out, with {left} faults neither detected nor proved redundant"),
            "raise --budget; the report and the files are true of what was found",
        )
    })
}

/// The setters of a request that has the field `terms`.
macro_rules! term_setters {
    () => {
        /// Fails if less than this percentage of the faults is detected.
        pub fn min_coverage(mut self, percent: f64) -> Self {
            self.terms.min_coverage = Some(percent);
            self
        }

        /// With test generation or reseeding: the same, of the faults that are not redundant.
        pub fn min_test_coverage(mut self, percent: f64) -> Self {
            self.terms.min_test_coverage = Some(percent);
            self
        }

        /// Writes the coverage curve as `.csv` or `.svg`. Call it again for the other.
        pub fn curve(mut self, file: impl Into<std::path::PathBuf>) -> Self {
            self.terms.curves.push(file.into());
            self
        }

        /// Ends test generation or reseeding after this long, and fails if faults are left.
        pub fn budget(mut self, time: std::time::Duration) -> Self {
            self.terms.budget = Some(time);
            self
        }

        /// How long a tool may run. By default 600 s.
        pub fn time_limit(mut self, limit: std::time::Duration) -> Self {
            self.terms.time_limit = limit;
            self
        }
    };
}

/// The accessors of a report that has the fields `circuit`, `tally`, `patterns` and `warnings`.
macro_rules! tally_accessors {
    () => {
        /// The faults that are detected, and those that are not.
        pub fn coverage(&self) -> $crate::api::Coverage {
            $crate::api::Coverage::of(self.patterns, &self.tally)
        }

        /// With test generation or reseeding: the detected faults, as a percentage of those that
        /// are not redundant.
        pub fn test_coverage(&self) -> Option<f64> {
            self.tally.testability.as_ref().map(|found| found.test_coverage)
        }

        /// The share of the design that is memory, black box or latch, and so not in the coverage.
        /// A bit of memory, a pin of a black box, a gate and a flip-flop each count as one.
        pub fn untested_percent(&self) -> f64 {
            self.circuit.left_out.untested_percent
        }

        /// What to know before the result is relied on.
        pub fn warnings(&self) -> &[String] {
            &self.warnings
        }

        /// The faults that are proved to have no test, by name.
        pub fn redundant(&self) -> &[String] {
            self.tally.testability.as_ref().map_or(&[], |found| &found.redundant_faults)
        }

        /// Those that test generation gave up on.
        pub fn aborted(&self) -> &[String] {
            self.tally.testability.as_ref().map_or(&[], |found| &found.aborted_faults)
        }
    };
}

pub(in crate::api) use {tally_accessors, term_setters};
