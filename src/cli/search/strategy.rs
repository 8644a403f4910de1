use std::ops::RangeInclusive;

use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, widths};
use crate::automaton::search::strategy::{Guesses, guess, is_sophie_germain, special_mask};
use crate::math::algebra::Verdict;
use crate::notation::joined;

/// The CA(90') and CA(150') procedures and strategies, beside the exact verdicts
///
/// In the text, * marks a width that a procedure passes although it is not maximal.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca search strategy --widths 2..100
  mlca search strategy --widths 2..900 --sophie-germain --json")]
pub struct Strategy {
    /// The widths, both ends included
    #[arg(long, alias = "width", value_name = "A..B", value_parser = widths)]
    widths: RangeInclusive<usize>,
    /// Only the widths n for which n and 2n+1 are prime
    #[arg(long)]
    sophie_germain: bool,
    #[command(flatten)]
    common: Common,
}

impl Strategy {
    pub fn run(self) -> anyhow::Result<()> {
        self.common.require_binary("this search")?;
        let (table, mut rows) = (self.common.table()?, self.common.rows(RowFormat::Text));
        let widths = self.widths.filter(|&width| !self.sophie_germain || is_sophie_germain(width));
        let search = |width, _: &_| Some(row(&guess(width, &table)));
        self.common.run(widths, search, |row, progress| {
            Ok(rows.print([row], progress).map(|()| true)?)
        })?;
        Ok(())
    }
}

/// The keys of `synth` describe CA(90').
fn row(&Guesses { width, procedures, maximal, strategies }: &Guesses) -> Row {
    let mut row = Row::hybrid(&special_mask(width, false), maximal[0]);
    row.text = format!("{width:<4}");
    for (rule, (passes, maximal)) in [90, 150].into_iter().zip(procedures.into_iter().zip(maximal))
    {
        row.keys.key(&format!("procedure_{rule}"), passes).key(&format!("maximal_{rule}"), maximal);
        let guess = match (passes, maximal) {
            (true, Verdict::No) => "passes*",
            (true, _) => "passes",
            (false, _) => "fails",
        };
        row.text += &format!("  CA({rule}') {guess:<7} maximal {:<7}", maximal.to_string());
    }
    for (number, declares) in (1..).zip(strategies) {
        row.keys.key(&format!("strategy_{number}"), declares);
    }
    row.keys.key("sophie_germain", is_sophie_germain(width));
    if strategies.contains(&true) {
        row.text +=
            &format!("  strategy {}", joined((1..=3).filter(|number| strategies[number - 1]), ","));
    }
    row.text.truncate(row.text.trim_end().len());
    row
}
