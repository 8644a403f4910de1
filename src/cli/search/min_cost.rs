use std::ops::RangeInclusive;

use clap::Args;
use mlca_base::text::joined;
use mlca_generator::math::algebra::Verdict;

use super::rows::RowFormat;
use super::{Common, widths};
use crate::commands::search::min_cost::{Row, min_cost};

/// For each width, the maximal automaton with the fewest rule-150 cells
#[derive(Args)]
#[command(after_help = "Examples:\n  mlca search min-cost --widths 2..500")]
pub struct MinCost {
    /// The widths, both ends included
    #[arg(long, alias = "width", value_name = "A..B", value_parser = widths)]
    widths: RangeInclusive<usize>,
    #[command(flatten)]
    common: Common,
}

impl MinCost {
    pub fn run(self) -> anyhow::Result<()> {
        let q = self.common.field.unwrap_or(2);
        let line = |Row { automaton, self_reading_cells }: &Row| {
            let (width, cells) = (automaton.width, self_reading_cells.iter().flatten());
            match automaton.maximal {
                Verdict::Yes => format!("{width}  {}", joined(cells, " ")),
                Verdict::No => {
                    format!("{width}  none: no automaton of rules (1,0,1) and (1,1,1) is maximal")
                }
                Verdict::Unknown => format!("{width}  unknown: {q}^{width} - 1 is not factored"),
            }
        };
        let run = self.common.run(RowFormat::Text, line, |scope, sink, progress| {
            min_cost(self.widths, scope, sink, progress)
        });
        run.map(drop)
    }
}
