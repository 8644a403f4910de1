//! `mlca search`, and what its searches share: the budget, the shard and the streamed rows.

mod all;
mod min_cost;
mod nonlinear;
mod primitive;
mod rows;
mod strategy;

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand};
use mlca_base::limits::{MAX_CORE_CELLS, MIN_CELLS};
use rows::{RowFormat, Rows};
use serde::Serialize;

use super::Given;
use super::checks::seconds;

/// Search for automata and polynomials, on all cores
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca search min-cost --widths 2..100 --format csv
  mlca search all --width 12 --shard 1/4 --budget 60")]
pub struct Search {
    #[command(subcommand)]
    search: Searches,
}

#[derive(Subcommand)]
enum Searches {
    MinCost(min_cost::MinCost),
    All(all::All),
    Primitive(primitive::Primitive),
    Strategy(strategy::Strategy),
    Nonlinear(nonlinear::Nonlinear),
}

impl Search {
    pub fn run(self) -> anyhow::Result<()> {
        match self.search {
            Searches::MinCost(search) => search.run(),
            Searches::All(search) => search.run(),
            Searches::Primitive(search) => search.run(),
            Searches::Strategy(search) => search.run(),
            Searches::Nonlinear(search) => search.run(),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Any search")]
struct Common {
    /// How to print the results [default: text]
    #[arg(long)]
    format: Option<RowFormat>,
    /// Print JSON Lines
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Stop after this long, with exit status 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    budget: Option<Duration>,
    /// Do only part I of N. I may count from 0 or from 1
    #[arg(long, value_name = "I/N", default_value = "0/1", value_parser = shard)]
    shard: (usize, usize),
    /// Work over GF(Q), for a prime Q to 251 [default: 2]
    #[arg(long, value_name = "Q")]
    field: Option<u64>,
    /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`
    #[arg(long, value_name = "FILE")]
    factors: Option<PathBuf>,
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    match text.split_once('/').map(|(index, count)| (index.parse::<usize>(), count.parse())) {
        Some((Ok(index), Ok(count @ 1..))) if index <= count => Ok((index, count)),
        _ => Err("write it as in 3/8, with I at most N".to_owned()),
    }
}

fn widths(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.trim().parse(), last.trim_start_matches('=').trim().parse()) {
        (Ok(first @ MIN_CELLS..), Ok(last @ ..=MAX_CORE_CELLS)) if first <= last => {
            Ok(first..=last)
        }
        _ => Err(format!(
            "write it as in 2..500, within the limits of {MIN_CELLS} and {MAX_CORE_CELLS}"
        )),
    }
}

impl Common {
    /// Prints the rows of a search, as `line` spells them if the format is text.
    fn run<R: Serialize>(
        &self,
        search: crate::Search<R>,
        default: RowFormat,
        line: impl Fn(&R) -> String,
    ) -> anyhow::Result<()> {
        let (index, count) = self.shard;
        let search = search
            .shard(index, count)
            .given(self.field, crate::Search::field)
            .given(self.budget, crate::Search::budget)
            .given(self.factors.as_ref(), crate::Search::factors_file);
        let format = if self.json { RowFormat::Json } else { self.format.unwrap_or(default) };
        let mut rows = Rows::new(format);
        let outcome = search.run(|found| rows.print(found, &line));
        rows.finish(outcome)
    }
}
