use clap::Args;
use mlca_base::text::joined;

use super::Common;
use super::rows::{RowFormat, automaton_line, columns};
use crate::{Census, Search};

/// Every maximal 90/150 automaton of a width, or a census of all
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca search all --width 8
  mlca search all --width 15 --census weights
  mlca search all --field 3 --poly x^3+x^2+2x+1")]
pub struct All {
    /// The number of cells
    #[arg(long, value_name = "N", required_unless_present = "poly")]
    width: Option<usize>,
    /// List and count the automata that have this polynomial
    #[arg(long, value_name = "P", conflicts_with = "census")]
    poly: Option<String>,
    /// Count in place of listing; printed as CSV by default
    #[arg(long, value_name = "TABLE", num_args = 0..=1, default_missing_value = "weights")]
    census: Option<Census>,
    #[command(flatten)]
    common: Common,
}

impl All {
    pub fn run(self) -> anyhow::Result<()> {
        let width = self.width.unwrap_or(0);
        if let Some(table) = self.census {
            let line = |row: &_| {
                joined(columns(row).iter().map(|(key, value)| format!("{key} {value}")), "  ")
            };
            return self.common.run(Search::census(table, width), RowFormat::Csv, line);
        }
        let search = match self.poly {
            Some(text) => Search::realizations(text, self.width),
            None => Search::all(width),
        };
        self.common.run(search, RowFormat::Text, automaton_line)
    }
}
