use std::collections::HashSet;

use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, check_width};
use crate::automaton::analysis::Analysis;
use crate::automaton::binary::Automaton;
use crate::automaton::search::nonlinear::{NONLINEAR_WIDTHS, Unit, units};
use crate::cli::output::Output;
use crate::error::{Error, Result};
use crate::math::algebra::{FactorTable, Verdict, all_ones};
use crate::notation::joined;
use crate::progress::Silent;

/// Maximal automata with a non-linear three-neighbour rule
#[derive(Args)]
#[command(after_help = "Examples:\n  mlca search nonlinear --width 16 --count 2")]
pub struct Nonlinear {
    /// The number of cells
    #[arg(long, value_name = "N")]
    width: usize,
    /// How many to find
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    #[command(flatten)]
    common: Common,
}

impl Nonlinear {
    pub fn run(self) -> anyhow::Result<()> {
        self.common.require_binary("this search")?;
        check_width(self.width, NONLINEAR_WIDTHS)?;
        let (mut rows, mut seen) = (self.common.rows(RowFormat::Text), HashSet::new());
        let search = |unit: Unit, budget: &_| unit.search(budget);
        let is_exhausted = self.common.run(units(self.width), search, |found, progress| {
            let new = found.into_iter().filter(|automaton| seen.insert(automaton.rules().to_vec()));
            rows.print(
                new.take((self.count - rows.count) as usize)
                    .map(confirmed)
                    .collect::<Result<Vec<_>>>()?,
                progress,
            )?;
            Ok(rows.count < self.count)
        })?;
        if is_exhausted {
            Err(Error::unestablished(
                format!(
                    "the candidates with one replaced rule ran out after {} finds; others may exist",
                    rows.count
                ),
                "lower --count, mirror a find with --mirror, or try another shard",
            ))?;
        }
        Ok(())
    }
}

/// Walks the find again in the ordinary model.
fn confirmed(automaton: Automaton) -> Result<Row> {
    let (width, rules, mut keys) =
        (automaton.width(), automaton.rules().to_vec(), Output::default());
    if Analysis::new(automaton, FactorTable::default()).maximality(&Silent).verdict != Verdict::Yes
    {
        return Err(Error::internal("a find is not maximal"));
    }
    keys.key("width", width).key("polynomial", ()).key("rules", &rules);
    keys.key("maximal", Verdict::Yes).key("period", all_ones(width).to_string());
    Ok(Row { keys, text: joined(rules, ",") })
}
