use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, check_width};
use crate::algebra::Verdict;
use crate::cli::output::Output;
use crate::cli::progress::Terminal;
use crate::limits::MIN_CELLS;
use crate::search::census::{self, Census, Counter, Tally};
use crate::search::{is_primitive, polynomial_of};
use crate::text::joined;

/// Every maximal 90/150 automaton of a width, or a census of all
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca search all --width 8
  mlca search all --width 15 --census weights")]
pub struct All {
    /// The number of cells
    #[arg(long, value_name = "N")]
    width: usize,
    /// Count in place of listing; printed as CSV by default
    #[arg(long, value_name = "TABLE", num_args = 0..=1, default_missing_value = "weights")]
    census: Option<Census>,
    #[command(flatten)]
    common: Common,
}

impl All {
    pub fn run(self) -> anyhow::Result<()> {
        let (width, table) = (self.width, self.common.table()?);
        check_width(width, MIN_CELLS..=census::MAX_ENUMERATED_WIDTH)?;
        if let Some(census) = self.census {
            return self.count(census, width);
        }
        let search = |strings: std::ops::Range<u64>, _: &_| {
            let masks = strings.map(|string| census::mask(width, string));
            let maximal = masks.filter(|mask| is_primitive(&polynomial_of(mask), &table));
            Some(Vec::from_iter(maximal.map(|mask| Row::hybrid(&mask, Verdict::Yes))))
        };
        let mut rows = self.common.rows(RowFormat::Text);
        self.common.run(census::units(width), search, |found, progress| {
            Ok(rows.print(found, progress).map(|()| true)?)
        })?;
        Ok(())
    }

    /// A census that runs out of budget prints nothing, since partial counts would mislead.
    fn count(&self, census: Census, width: usize) -> anyhow::Result<()> {
        if census == Census::Concatenations {
            check_width(width, 2 * MIN_CELLS..=census::MAX_CONCATENATED_WIDTH)?;
        }
        let (table, mut total) = (self.common.table()?, Tally::new());
        let counter = Counter::new(census, width, &table);
        self.common.run(
            census::units(width),
            |strings, _| Some(counter.count(strings)),
            |tally, _| {
                for (row, counts) in tally {
                    total
                        .entry(row)
                        .or_default()
                        .iter_mut()
                        .zip(counts)
                        .for_each(|(sum, count)| *sum += count);
                }
                Ok(true)
            },
        )?;
        let (leading, counted) = census.columns();
        let row = |(place, counts): ([usize; 2], [u64; 4])| {
            let values = leading
                .iter()
                .zip(place.map(|value| value as u64))
                .chain(counted.iter().zip(counts));
            let mut keys = Output::default();
            values.clone().for_each(|(key, value)| drop(keys.key(key, value)));
            Row { keys, text: joined(values.map(|(key, value)| format!("{key} {value}")), "  ") }
        };
        Ok(self
            .common
            .rows(RowFormat::Csv)
            .print(total.into_iter().map(row), &Terminal::default())?)
    }
}
