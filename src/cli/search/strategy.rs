use std::ops::RangeInclusive;

use clap::Args;
use mlca_base::text::joined;

use super::rows::RowFormat;
use super::{Common, widths};
use crate::{Search, StrategyRow, Verdict};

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
        let search = if self.sophie_germain {
            Search::sophie_germain_strategies(self.widths)
        } else {
            Search::strategies(self.widths)
        };
        self.common.run(search, RowFormat::Text, line)
    }
}

fn line(row: &StrategyRow) -> String {
    let mut text = format!("{:<4}", row.automaton.width);
    for (rule, passes, maximal) in
        [(90, row.procedure_90, row.maximal_90), (150, row.procedure_150, row.maximal_150)]
    {
        let guess = match (passes, maximal) {
            (true, Verdict::No) => "passes*",
            (true, _) => "passes",
            (false, _) => "fails",
        };
        text += &format!("  CA({rule}') {guess:<7} maximal {:<7}", maximal.to_string());
    }
    let strategies = [row.strategy_1, row.strategy_2, row.strategy_3];
    if strategies.contains(&true) {
        text +=
            &format!("  strategy {}", joined((1..=3).filter(|number| strategies[number - 1]), ","));
    }
    text.trim_end().to_owned()
}
