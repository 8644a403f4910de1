use std::ops::RangeInclusive;

use clap::Args;
use mlca_base::text::joined;

use super::rows::RowFormat;
use super::{Common, widths};
use crate::{Find, Search, Verdict};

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
        let line = |find: &Find| {
            let width = find.width;
            let cells = find.self_reading_cells().unwrap_or_default();
            match find.maximal {
                Verdict::Yes => format!("{width}  {}", joined(cells, " ")),
                Verdict::No => {
                    format!("{width}  none: no automaton of rules (1,0,1) and (1,1,1) is maximal")
                }
                Verdict::Unknown => format!("{width}  unknown: {q}^{width} - 1 is not factored"),
            }
        };
        self.common.run(Search::min_cost(self.widths), RowFormat::Text, line)
    }
}
