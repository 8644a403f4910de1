//! Results printed one by one, as they are found.

use std::io::{self, Write};
use std::ops::ControlFlow;

use clap::ValueEnum;
use mlca_base::error::Result;
use mlca_base::text::joined;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::Find;
use crate::cli::progress::Terminal;

#[derive(Clone, Copy, ValueEnum)]
pub enum RowFormat {
    Text,
    /// JSON Lines
    #[value(alias = "jsonl")]
    Json,
    Csv,
}

pub struct Rows {
    format: RowFormat,
    count: u64,
    failure: Option<io::Error>,
}

impl Rows {
    pub fn new(format: RowFormat) -> Self {
        Self { format, count: 0, failure: None }
    }

    /// Ends the search if the rows cannot be written.
    pub fn print<R: Serialize>(
        &mut self,
        rows: Vec<R>,
        line: impl Fn(&R) -> String,
    ) -> ControlFlow<()> {
        let mut text = String::new();
        for row in rows {
            text += &match self.format {
                RowFormat::Text => line(&row),
                RowFormat::Json => serde_json::to_string(&row).unwrap_or_default(),
                RowFormat::Csv => {
                    let columns = columns(&row);
                    let header = (self.count == 0).then(|| joined(columns.keys(), ",") + "\n");
                    header.unwrap_or_default() + &joined(columns.values().map(csv_field), ",")
                }
            };
            text.push('\n');
            self.count += 1;
        }
        if !text.is_empty() {
            self.failure = Terminal.suspend(|| io::stdout().write_all(text.as_bytes())).err();
        }
        if self.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// The search's outcome, unless writing failed first.
    pub fn finish(self, outcome: Result<()>) -> anyhow::Result<()> {
        self.failure.map_or(Ok(()), Err)?;
        Ok(outcome?)
    }
}

/// The rules, and the polynomial if there is one.
pub fn automaton_line(row: &Find) -> String {
    joined(row.rules.iter().chain(&row.polynomial), "  ")
}

pub fn columns(row: &impl Serialize) -> Map<String, Value> {
    serde_json::to_value(row).and_then(serde_json::from_value).unwrap_or_default()
}

/// Lists are separated by spaces. No value of ours holds a quote or a line break.
fn csv_field(value: &Value) -> String {
    let text = match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => joined(items, " "),
        other => other.to_string(),
    };
    if text.contains(',') { format!("\"{text}\"") } else { text }
}
