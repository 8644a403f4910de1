use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, check_width};
use crate::automaton::binary::realizations;
use crate::automaton::gfq;
use crate::automaton::search::census::{self, Census, Counter, Tally};
use crate::automaton::search::{is_primitive, polynomial_of, require_factored};
use crate::cli::output::{Output, note};
use crate::cli::progress::Terminal;
use crate::design::{check_field_width, odd_field};
use crate::error::Error;
use crate::limits::{MAX_CORE_CELLS, MIN_CELLS};
use crate::math::algebra::gfq::{Field, primitivity as primitivity_over_gfq};
use crate::math::algebra::{FactorTable, Verdict, primitivity};
use crate::notation::{joined, parse_field_polynomial, parse_polynomial};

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
        let field = odd_field(self.common.field)?;
        if let Some(text) = &self.poly {
            return self.realizations(text, field);
        }
        let (width, table) = (self.width.unwrap_or(0), self.common.table()?);
        if let Some(field) = field.filter(|_| self.census.is_none()) {
            return self.over_field(field, width, &table);
        }
        self.common.require_binary("a census")?;
        check_width(width, MIN_CELLS..=census::MAX_ENUMERATED_WIDTH)?;
        if let Some(census) = self.census {
            return self.count(census, width, &table);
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

    fn over_field(&self, field: Field, width: usize, table: &FactorTable) -> anyhow::Result<()> {
        const UNIT: u64 = 1024;
        let mut rows = self.common.rows(RowFormat::Text);
        check_field_width(width)?;
        let count = gfq::canonical_count(field, width).ok_or_else(too_many)?;
        require_factored(field.order(), width, table)?;
        let search = |first: u64, _: &_| {
            let automata =
                gfq::canonical_automata(field, width, first..count.min(first.saturating_add(UNIT)));
            let maximal =
                automata.filter(|automaton| gfq::is_primitive(&automaton.characteristic(), table));
            Some(Vec::from_iter(maximal.map(|automaton| Row::field(&automaton, Verdict::Yes))))
        };
        self.common.run((0..count).step_by(UNIT as usize), search, |found, progress| {
            Ok(rows.print(found, progress).map(|()| true)?)
        })?;
        Ok(())
    }

    /// The count goes to standard error, so that the rows stay rows.
    fn realizations(&self, text: &str, field: Option<Field>) -> anyhow::Result<()> {
        let (table, mut rows) = (self.common.table()?, self.common.rows(RowFormat::Text));
        let print = |found, progress: &Terminal| Ok(rows.print(found, progress).map(|()| true)?);
        let mut form = String::new();
        if let Some(field) = field {
            let p = parse_field_polynomial(text, field, self.width)?;
            check_field_width(p.degree())?;
            let units = gfq::realization_units(&p).ok_or_else(too_many)?;
            let maximal = primitivity_over_gfq(&p, &table).verdict();
            let search = |halves, _: &_| {
                Some(Vec::from_iter(
                    gfq::realizations(&p, halves).map(|found| Row::field(&found, maximal)),
                ))
            };
            self.common.run(units, search, print)?;
            form = format!(
                " with rules (a,d,1); scaling the cells turns each into {}^{}",
                field.order() - 1,
                p.degree() - 1
            );
        } else {
            let p = parse_polynomial(text, None, self.width)?;
            check_width(p.degree(), MIN_CELLS..=MAX_CORE_CELLS)?;
            let maximal = primitivity(&p, &table).verdict();
            let row = |mask, _: &_| Some(vec![Row::hybrid(&mask, maximal)]);
            self.common.run(realizations(&p)?.into_iter(), row, print)?;
        }
        note(&format!("{} realizations{form}", rows.count));
        Ok(())
    }

    /// A census that runs out of budget prints nothing, since partial counts would mislead.
    fn count(&self, census: Census, width: usize, table: &FactorTable) -> anyhow::Result<()> {
        if census == Census::Concatenations {
            check_width(width, 2 * MIN_CELLS..=census::MAX_CONCATENATED_WIDTH)?;
        }
        let mut total = Tally::new();
        let counter = Counter::new(census, width, table);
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
            values.clone().for_each(|(key, value)| _ = keys.key(key, value));
            Row { keys, text: joined(values.map(|(key, value)| format!("{key} {value}")), "  ") }
        };
        Ok(self
            .common
            .rows(RowFormat::Csv)
            .print(total.into_iter().map(row), &Terminal::default())?)
    }
}

fn too_many() -> Error {
    Error::input("this search is limited to 2^64 candidates", "use a smaller width or field")
}
