//! Verification results as JUnit XML.

use std::time::Duration;

use askama::Template;

use crate::commands::verify::SpecReport;
use crate::error::ErrorKind;

pub struct Case {
    name: String,
    seconds: f64,
    output: String,
    /// The JSON keys that qualify a verdict, with an entry for each of their values.
    properties: Vec<(&'static str, String)>,
    /// The element, and its text.
    problem: Option<(&'static str, String)>,
}

#[derive(Template)]
#[template(path = "junit.xml")]
pub struct Suite {
    pub cases: Vec<Case>,
}

/// XML has no way to write most control characters.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

impl Case {
    /// `text` is the report as the terminal shows it.
    pub fn new(SpecReport { spec, core }: &SpecReport, time: Duration, text: &str) -> Self {
        let problem = core.error.as_ref().map(|error| {
            let element = if error.kind() == ErrorKind::CheckFailed { "failure" } else { "error" };
            (element, printable(&format!("{error}\n{}", error.help().unwrap_or(""))))
        });
        let properties = (core.evidence.iter().map(|evidence| ("evidence", evidence.to_string())))
            .chain(core.period.iter().map(|period| ("period", period.to_string())))
            .chain(core.assumes.iter().map(|item| ("assumes", printable(item))))
            .chain(core.not_shown.iter().map(|item| ("not_shown", printable(item))));
        Self {
            name: printable(spec.as_deref().unwrap_or("core")),
            seconds: time.as_secs_f64(),
            output: printable(text),
            properties: properties.collect(),
            problem,
        }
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
