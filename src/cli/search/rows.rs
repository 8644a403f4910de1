//! Results printed one by one, as they are found.

use std::io::{self, Write};

use clap::ValueEnum;
use serde_json::Value;

use crate::automaton::binary::Automaton;
use crate::automaton::gfq::FieldAutomaton;
use crate::automaton::search::polynomial_of;
use crate::cli::output::Output;
use crate::cli::progress::Terminal;
use crate::math::algebra::{Bits, Verdict, all_ones};
use crate::notation::joined;

#[derive(Clone, Copy, ValueEnum)]
pub enum RowFormat {
    Text,
    /// JSON Lines
    #[value(alias = "jsonl")]
    Json,
    Csv,
}

pub struct Row {
    pub keys: Output,
    pub text: String,
}

impl Row {
    /// The keys of `synth` for an automaton over GF(q).
    pub fn field(automaton: &FieldAutomaton, maximal: Verdict) -> Self {
        let (mut keys, p, n) =
            (Output::default(), automaton.characteristic().to_string(), automaton.width());
        keys.key("width", n)
            .key("polynomial", &p)
            .key("rules", &automaton.rules)
            .key("field", automaton.field.order());
        keys.key("maximal", maximal).key(
            "period",
            (maximal == Verdict::Yes).then(|| automaton.field.group_size(n).to_string()),
        );
        Self { keys, text: format!("{}  {p}", automaton.rule_texts().join(",")) }
    }

    /// The keys of `synth` for a null-boundary 90/150 automaton.
    pub fn hybrid(mask: &Bits, maximal: Verdict) -> Self {
        let (mut keys, p) = (Output::default(), polynomial_of(mask).to_string());
        keys.key("width", mask.width())
            .key("polynomial", &p)
            .key("rules", Automaton::hybrid(mask).rules());
        keys.key("rule_string", mask.bit_string()).key("maximal", maximal);
        keys.key("period", (maximal == Verdict::Yes).then(|| all_ones(mask.width()).to_string()));
        Self { keys, text: format!("{}  {p}", mask.bit_string()) }
    }
}

pub struct Rows {
    format: RowFormat,
    pub count: u64,
}

impl Rows {
    pub fn new(format: RowFormat) -> Self {
        Self { format, count: 0 }
    }

    pub fn print(
        &mut self,
        rows: impl IntoIterator<Item = Row>,
        progress: &Terminal,
    ) -> io::Result<()> {
        let mut text = String::new();
        for row in rows {
            let json = row.keys.json();
            let keys = || json.as_object().into_iter().flatten();
            if matches!(self.format, RowFormat::Csv) && self.count == 0 {
                text += &(joined(keys().map(|(key, _)| key), ",") + "\n");
            }
            text += &match self.format {
                RowFormat::Text => row.text,
                RowFormat::Json => json.to_string(),
                RowFormat::Csv => joined(keys().map(|(_, value)| csv_field(value)), ","),
            };
            text.push('\n');
            self.count += 1;
        }
        if text.is_empty() {
            Ok(())
        } else {
            progress.suspend(|| io::stdout().write_all(text.as_bytes()))
        }
    }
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
