use clap::Args;
use mlca_base::text::joined;
use mlca_generator::automaton::search::census::Census;

use super::Common;
use super::rows::{RowFormat, automaton_line, columns};
use crate::cli::output::note;
use crate::commands::search::all::{Scalings, of_polynomial, of_width};
use crate::commands::search::census::census;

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
        let (common, width) = (&self.common, self.width.unwrap_or(0));
        if let Some(kind) = self.census {
            let line = |row: &_| {
                joined(columns(row).iter().map(|(key, value)| format!("{key} {value}")), "  ")
            };
            let run = common.run(RowFormat::Csv, line, |scope, sink, progress| {
                census(kind, width, scope, progress).map(sink)
            });
            return run.map(drop);
        }
        let (scalings, count) =
            common.run(RowFormat::Text, automaton_line, |scope, sink, progress| {
                match &self.poly {
                    Some(text) => of_polynomial(text, self.width, scope, sink, progress),
                    None => of_width(width, scope, sink, progress).map(|()| None),
                }
            })?;
        // The count goes to standard error, so that the rows stay rows.
        if self.poly.is_some() {
            let form = scalings.map(|Scalings { base, exponent }| {
                format!(" with rules (a,d,1); scaling the cells turns each into {base}^{exponent}")
            });
            note(&format!("{count} realizations{}", form.unwrap_or_default()));
        }
        Ok(())
    }
}
