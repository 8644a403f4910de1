//! Verification results as JUnit XML.

use std::time::Duration;

use askama::Template;

use super::output::Output;
use crate::error::{Error, ErrorKind};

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
    pub fn new(name: &str, time: Duration, output: &Output, error: Option<&Error>) -> Self {
        let problem = error.map(|error| {
            let element = if error.kind() == ErrorKind::CheckFailed { "failure" } else { "error" };
            (element, printable(&format!("{error}\n{}", error.help().unwrap_or(""))))
        });
        let (json, mut properties) = (output.json(), Vec::new());
        for key in ["evidence", "period", "assumes", "not_shown"] {
            let values =
                json[key].as_array().map_or(std::slice::from_ref(&json[key]), Vec::as_slice);
            properties
                .extend(values.iter().filter_map(|value| Some((key, printable(value.as_str()?)))));
        }
        Self {
            name: printable(name),
            seconds: time.as_secs_f64(),
            output: printable(&output.text()),
            properties,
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
