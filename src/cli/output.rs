//! Results as aligned text or as JSON, built once.

use std::io::{self, Write};

use clap::Args;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::error::Error;

#[derive(Args)]
#[command(next_help_heading = None::<&str>)]
pub struct Format {
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Default)]
pub struct Output {
    lines: Vec<(String, String)>,
    keys: Map<String, Value>,
}

impl Output {
    /// A JSON key without a line of text.
    pub fn key(&mut self, key: &str, value: impl Serialize) -> &mut Self {
        self.keys.insert(key.to_owned(), serde_json::to_value(value).unwrap_or(Value::Null));
        self
    }

    /// A line of text without a JSON key.
    pub fn line(&mut self, label: &str, text: impl ToString) -> &mut Self {
        self.lines.push((label.to_owned(), text.to_string()));
        self
    }

    /// A key, and a line that spells the same value. A null has no line.
    pub fn field(&mut self, key: &str, value: impl Serialize) -> &mut Self {
        self.key(key, value);
        let text = match &self.keys[key] {
            Value::Null => return self,
            Value::Bool(value) => if *value { "yes" } else { "no" }.to_owned(),
            Value::String(text) => text.clone(),
            other => other.to_string().trim_matches(['[', ']']).replace('"', ""),
        };
        self.line(&key.replace('_', " "), text)
    }

    pub fn take_lines(&mut self, other: &Self) {
        self.lines.extend(other.lines.iter().cloned());
    }

    pub fn take_keys(&mut self, other: &Self) {
        self.keys.extend(other.keys.clone());
    }

    pub fn json(&self) -> Value {
        Value::Object(self.keys.clone())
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

    /// Prints, and then fails. A closed pipe must not hide the failure.
    pub fn show_then(
        &self,
        format: &Format,
        report: &impl Serialize,
        failure: Option<Error>,
    ) -> anyhow::Result<()> {
        let printed = self.show(format, report);
        failure.map_or(Ok(()), Err)?;
        Ok(printed?)
    }

    /// Prints, and then fails. A closed pipe must not hide the failure.
    pub fn print_then(&self, format: &Format, failure: Option<Error>) -> anyhow::Result<()> {
        let printed = self.print(format);
        failure.map_or(Ok(()), Err)?;
        Ok(printed?)
    }

    pub fn print(&self, format: &Format) -> io::Result<()> {
        let text = if format.json { format!("{}\n", self.json()) } else { self.text() };
        io::stdout().write_all(text.as_bytes())
    }
}

/// A remark on standard error.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "mlca: {text}");
}
