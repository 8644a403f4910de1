//! What a self-test is to be, apart from its circuit and its generator.

use std::str::FromStr;

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_netlist::{PortOptions, Tie};

#[derive(Clone, Debug)]
pub struct Options {
    pub name: String,
    pub patterns: u64,
    pub chains: Option<usize>,
    pub signature_width: usize,
    pub isolation: Option<Isolation>,
    /// Whether the circuit is reset before `done` rises.
    pub resets_after: bool,
    /// The roles `clk`, `rst` and `rst_n`.
    pub ports: PortOptions,
}

/// What the outputs show during a test.
#[derive(Clone, Debug, Default)]
pub struct Isolation {
    pub named: Vec<Tie>,
    /// For the others. `None` keeps their last values.
    pub rest: Option<bool>,
}

impl FromStr for Isolation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut isolation = Self::default();
        for item in text.split(',').map(str::trim) {
            match item {
                "last" => isolation.rest = None,
                "0" | "1" => isolation.rest = Some(item == "1"),
                _ => isolation.named.push(item.parse().map_err(|error: Error| {
                    error.with_help("give last, 0, 1 or NAME=VALUE, with commas between, as in --isolate=0,cs_n=1")
                })?),
            }
        }
        Ok(isolation)
    }
}

impl std::fmt::Display for Isolation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let rest = self.rest.map_or("last".to_owned(), |level| u8::from(level).to_string());
        f.write_str(&joined([rest].into_iter().chain(self.named.iter().map(Tie::to_string)), ","))
    }
}
