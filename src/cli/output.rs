//! A report as aligned text or as JSON.

use std::io::{self, Write};

use clap::Args;
use serde::Serialize;

use crate::{Failure, Outcome};

#[derive(Args)]
#[command(next_help_heading = None::<&str>)]
pub struct Format {
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

impl Format {
    /// Prints the report if there is one, and then fails if the job did. A closed pipe must not
    /// hide the failure.
    pub fn conclude<R: Serialize>(
        &self,
        outcome: Outcome<R>,
        table: impl FnOnce(&R) -> Output,
    ) -> anyhow::Result<()> {
        let printed = report_of(&outcome).map_or(Ok(()), |report| table(report).show(self, report));
        outcome.map_err(|Failure { error, .. }| error)?;
        Ok(printed?)
    }
}

pub fn report_of<R>(outcome: &Outcome<R>) -> Option<&R> {
    match outcome {
        Ok(report) => Some(report),
        Err(failure) => failure.report.as_deref(),
    }
}

#[derive(Default)]
pub struct Output {
    lines: Vec<(String, String)>,
}

impl Output {
    /// An empty text has no line.
    pub fn line(&mut self, label: &str, text: impl ToString) -> &mut Self {
        self.lines.push((label.to_owned(), text.to_string()));
        self
    }

    pub fn optional(&mut self, label: &str, text: Option<impl ToString>) -> &mut Self {
        self.line(label, text.map(|text| text.to_string()).unwrap_or_default())
    }

    pub fn yes_or_no(&mut self, label: &str, value: bool) -> &mut Self {
        self.line(label, if value { "yes" } else { "no" })
    }

    pub fn text(&self) -> String {
        let shown = || self.lines.iter().filter(|(_, text)| !text.is_empty());
        let columns = shown().map(|(label, _)| label.len()).max().unwrap_or(0);
        let lines = shown().flat_map(|(label, text)| {
            let line = move |(index, line)| {
                format!("{:columns$}  {line}\n", if index == 0 { label } else { "" })
            };
            text.lines().enumerate().map(line)
        });
        lines.collect()
    }

    /// Prints the report as JSON, or else this table.
    pub fn show(&self, format: &Format, report: &impl Serialize) -> io::Result<()> {
        let text = if format.json { serde_json::to_string(report)? + "\n" } else { self.text() };
        io::stdout().write_all(text.as_bytes())
    }
}

/// A remark on standard error.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "mlca: {text}");
}
