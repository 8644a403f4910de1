//! The results of `verify` and `period` as JUnit XML.

use std::path::Path;
use std::time::Duration;

use askama::Template;
use mlca_base::error::{Error, ErrorKind, Result};
use mlca_generator::emit::hdl::render;
use mlca_tools::files::Staged;

use super::{PeriodReport, VerifyReport};

#[derive(Debug)]
struct Case {
    name: String,
    seconds: f64,
    output: String,
    /// The JSON keys that qualify a verdict, with an entry for each of their values.
    properties: Vec<(&'static str, String)>,
    /// The element, and its text.
    problem: Option<(&'static str, String)>,
}

/// Results as JUnit XML, for a CI server to show.
#[derive(Debug)]
pub struct JunitSuite(Suite);

#[derive(Debug, Template)]
#[template(path = "junit.xml")]
struct Suite {
    name: String,
    cases: Vec<Case>,
}

/// XML has no way to write most control characters.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

impl Case {
    fn of_verify(
        VerifyReport { spec, verified: core }: &VerifyReport,
        time: Duration,
        text: &str,
    ) -> Self {
        let properties = (core.evidence.iter().map(|evidence| ("evidence", evidence.to_string())))
            .chain(core.period.iter().map(|period| ("period", period.to_string())))
            .chain(core.assumes.iter().map(|item| ("assumes", item.clone())))
            .chain(core.not_shown.iter().map(|item| ("not_shown", item.clone())));
        Self::new(spec.as_deref().unwrap_or("core"), time, text, properties, core.error.as_ref())
    }

    fn of_period(report: &PeriodReport, time: Duration, text: &str) -> Self {
        let found = &report.found;
        let properties = (found.evidence.iter().map(|evidence| ("evidence", evidence.to_string())))
            .chain(found.period.iter().map(|period| ("period", period.to_string())))
            .chain(found.state_bits.iter().map(|bits| ("state_bits", bits.to_string())))
            .chain(found.maximal.iter().map(|verdict| ("maximal", verdict.to_string())))
            .chain(report.assumes.iter().map(|item| ("assumes", item.clone())));
        Self::new(
            found.top.as_deref().unwrap_or("generator"),
            time,
            text,
            properties,
            report.error.as_ref(),
        )
    }

    fn new(
        name: &str,
        time: Duration,
        text: &str,
        properties: impl Iterator<Item = (&'static str, String)>,
        error: Option<&Error>,
    ) -> Self {
        let problem = error.map(|error| {
            let element = if error.kind() == ErrorKind::CheckFailed { "failure" } else { "error" };
            (element, printable(&format!("{error}\n{}", error.help().unwrap_or(""))))
        });
        let properties = properties.map(|(key, value)| (key, printable(&value))).collect();
        Self {
            name: printable(name),
            seconds: time.as_secs_f64(),
            output: printable(text),
            properties,
            problem,
        }
    }
}

impl JunitSuite {
    /// A suite with no case.
    pub fn new(name: &str) -> Self {
        Self(Suite { name: printable(name), cases: Vec::new() })
    }

    /// Adds a verification that took so long, with `log` as its output.
    pub fn add_verification(&mut self, report: &VerifyReport, time: Duration, log: &str) {
        self.0.cases.push(Case::of_verify(report, time, log));
    }

    /// The same for a period.
    pub fn add_period(&mut self, report: &PeriodReport, time: Duration, log: &str) {
        self.0.cases.push(Case::of_period(report, time, log));
    }

    /// Overwrites only a file of XML.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        Staged::write_report(path.as_ref(), render(&self.0)?.as_bytes(), "<?xml")
    }
}

impl Suite {
    fn count(&self, element: &str) -> usize {
        self.cases
            .iter()
            .filter(|case| case.problem.as_ref().is_some_and(|problem| problem.0 == element))
            .count()
    }
}
