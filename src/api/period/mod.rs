//! The period of somebody's generator, against what was expected of it.

mod spec_file;

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::limits::DEFAULT_TOOL_TIME;
use mlca_base::text::as_text;
use mlca_generator::automaton::analysis::period_text;
use mlca_generator::math::algebra::Verdict;
use mlca_generator::notation::parse_number;
use mlca_tools::files::read_factors;
use num_bigint::BigUint;
use serde::Serialize;
use spec_file::{WrittenSpec, write_spec};

use super::outcome::{Outcome, conclude, report};
use super::rtl::checked_time_limit;
use super::verify::report::CheckedFile;
use super::watch::{self, Watch};
use super::{Delivery, Period, Rtl};
use crate::period::{Findings, Request, find_period};

/// [`Rtl::period`] with every option of `mlca period`, and its whole report.
///
/// ```
/// let rotation = mlca::Rtl::new(["examples/period/lfsr.v"]).param("TAPS", "0x8000");
/// let request = mlca::PeriodRequest::new(rotation).expect(mlca::Expectation::Maximal);
/// let failure = request.run().unwrap_err(); // needs Yosys and Verilator
/// assert_eq!(failure.report.unwrap().period().unwrap().period, 16u8.into());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PeriodRequest {
    rtl: Rtl,
    expect: Option<Expectation>,
    spec: Option<PathBuf>,
    delivery: Delivery,
    factors: Option<PathBuf>,
    budget: Option<Duration>,
    time_limit: Duration,
}

/// What a period must be. It parses from `maximal`, `65535` or `2^16-1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation {
    /// The cycle has every state, or all but one.
    Maximal,
    /// Just this many clocks.
    Period(BigUint),
}

impl FromStr for Expectation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let (power, less) = text.split_once('-').unwrap_or((text, "0"));
        let period = || {
            let power = parse_number(power.trim()).ok()?;
            let less = parse_number(less.trim()).ok()?;
            (power > less).then(|| Self::Period(power - less))
        };
        text.eq_ignore_ascii_case("maximal").then_some(Self::Maximal).or_else(period).ok_or_else(
            || {
                Error::input(
                    format!("`{}` is not a period", text.escape_debug()),
                    "expect `maximal`, or a number such as 65535 or 2^16-1",
                )
            },
        )
    }
}

/// What a [`PeriodRequest`] found, as far as it came.
#[derive(Serialize)]
pub struct PeriodReport {
    /// Whether the period is established, and as expected.
    pub(crate) ok: bool,
    #[serde(flatten)]
    pub(crate) found: Findings,
    pub(crate) assumes: Vec<String>,
    pub(crate) rtl: Vec<CheckedFile>,
    pub(crate) spec: Option<WrittenSpec>,
    #[serde(serialize_with = "as_text")]
    pub(crate) error: Option<Error>,
}

report!(PeriodReport);

impl PeriodReport {
    /// `None` if it was not established.
    pub fn period(&self) -> Option<Period> {
        let found = &self.found;
        Some(Period {
            period: found.period.clone()?,
            tail: found.tail.clone(),
            state_bits: found.state_bits?,
            maximal: found.maximal?,
            evidence: found.evidence?,
            polynomial: found.polynomial.clone(),
            rules: found.rules.clone(),
            output_period: found.output_period.clone(),
            assumes: self.assumes.clone(),
        })
    }
}

impl PeriodRequest {
    /// Any period will do.
    pub fn new(rtl: Rtl) -> Self {
        Self {
            rtl,
            expect: None,
            spec: None,
            delivery: Delivery::Write,
            factors: None,
            budget: None,
            time_limit: DEFAULT_TOOL_TIME,
        }
    }

    /// Fails unless the period is this.
    pub fn expect(mut self, period: Expectation) -> Self {
        self.expect = Some(period);
        self
    }

    /// Writes the spec of the automaton, or of the 90/150 automaton that could replace an LFSR.
    pub fn write_spec(mut self, path: impl Into<PathBuf>) -> Self {
        self.spec = Some(path.into());
        self
    }

    /// Lets that spec overwrite a file that mlca did not write.
    pub fn force(mut self, is_on: bool) -> Self {
        self.delivery = if is_on { Delivery::Overwrite } else { Delivery::Write };
        self
    }

    /// More prime factors of 2^n - 1, as lines of `2 d p1 p2 ...`.
    pub fn factors_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.factors = Some(path.into());
        self
    }

    /// Gives up the walk of a non-linear machine after this long, and not at 2^36 steps.
    pub fn budget(mut self, time: Duration) -> Self {
        self.budget = Some(time);
        self
    }

    /// How long a tool may run without progress. By default 600 s.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = limit;
        self
    }

    /// A period that is not established, or not as expected, is a failure with a report.
    pub fn run(&self) -> Outcome<PeriodReport> {
        let usual = Request::new(self.rtl.checked()?);
        let request = Request {
            ports: self.rtl.ports.clone(),
            power_up: self.rtl.power_up,
            factors: read_factors(self.factors.as_deref())?,
            budget: self.budget,
            time_limit: checked_time_limit(self.time_limit)?,
            ..usual
        };
        let mut found = find_period(&request, &Watch::current());
        if request.rtl.liberty.is_some() && found.top.is_some() && !found.has_cells {
            watch::unused("--liberty", "the design has none of its cells");
        }
        let unmet = self.expect.as_ref().and_then(|expected| unmet(expected, &found));
        let mut error = unmet.or(found.error.take());
        let mut spec = None;
        if let Some(path) = &self.spec
            && found.state_bits.is_some()
        {
            match write_spec(path, &found, self.delivery) {
                Ok(written) => spec = Some(written),
                Err(refusal) => error = error.or(Some(refusal)),
            }
        }
        let report = PeriodReport {
            ok: error.is_none(),
            assumes: found.assumes(),
            rtl: found.sources.iter().map(CheckedFile::new).collect(),
            found,
            spec,
            error: error.clone(),
        };
        conclude(report, error)
    }
}

fn unmet(expected: &Expectation, found: &Findings) -> Option<Error> {
    let bits = found.state_bits?;
    let actual = found.period.as_ref().map(period_text);
    let cause = match (expected, &actual) {
        (Expectation::Maximal, _) if found.maximal != Some(Verdict::No) => return None,
        (Expectation::Maximal, Some(actual)) => {
            format!("the generator is not maximal: its period is {actual}, with {bits} state bits")
        }
        (Expectation::Maximal, None) => "the generator is not maximal".to_owned(),
        (Expectation::Period(period), Some(actual)) if Some(period) != found.period.as_ref() => {
            format!("the period is {actual}, not {}", period_text(period))
        }
        (Expectation::Period(_), _) => return None,
    };
    let cure = match &found.parts[..] {
        [only] if !only.nearest.is_empty() => {
            format!("this would be maximal: {}", only.nearest[0].structure)
        }
        [_, _, ..] => {
            "to judge one generator of several, name its output: --port state=NAME".to_owned()
        }
        _ => "check the assumptions in the report".to_owned(),
    };
    Some(Error::failed(cause, cure + "\nif this period is intended, give it to --expect"))
}
