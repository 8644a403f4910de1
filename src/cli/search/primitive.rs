use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, check_width};
use crate::algebra::{Poly, Verdict};
use crate::ca::synthesize;
use crate::error::Result;
use crate::limits::{MAX_DEGREE, MIN_CELLS};
use crate::search::{Budget, is_primitive, polynomials, require_factored};
use crate::text::{PolyFormat, spell_polynomial};

/// Primitive polynomials of a degree, by default those with the fewest terms
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca search primitive --degree 102
  mlca search primitive --degree 32 --random 7 --count 3 --poly-format koopman
  mlca search primitive --degree 8 --all")]
pub struct Primitive {
    /// The degree
    #[arg(long, visible_alias = "width", value_name = "N")]
    degree: usize,
    /// Take them in a pseudo-random order with this seed
    #[arg(long, value_name = "SEED")]
    random: Option<u64>,
    /// List them all, ascending as numbers
    #[arg(long, conflicts_with_all = ["random", "count"])]
    all: bool,
    /// How many to find
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// The notation to print
    #[arg(long, value_name = "FORMAT", default_value = "expr")]
    poly_format: PolyFormat,
    #[command(flatten)]
    common: Common,
}

impl Primitive {
    pub fn run(self) -> anyhow::Result<()> {
        let (degree, table) = (self.degree, self.common.table()?);
        check_width(degree, MIN_CELLS..=if self.all { 64 } else { MAX_DEGREE })?;
        require_factored(degree, &table)?;
        let mut candidates = match self.random {
            Some(seed) => polynomials::shuffled(degree, seed),
            None if self.all => polynomials::ascending(degree),
            None => polynomials::by_weight(degree),
        };
        let unit_size = (4096 / degree).max(1);
        let units = std::iter::from_fn(|| {
            Some(Vec::from_iter(candidates.by_ref().take(unit_size)))
                .filter(|unit| !unit.is_empty())
        });
        let row = |p: &Poly| {
            let mut row = Row::hybrid(&synthesize(p, true)?.self_reading_cells(), Verdict::Yes);
            row.text = spell_polynomial(p, self.poly_format).unwrap_or_default();
            row.keys.key("notation", &row.text);
            Ok(row)
        };
        let search = |unit: Vec<Poly>, _: &Budget| {
            Some(
                unit.iter()
                    .filter(|p| is_primitive(p, &table))
                    .map(row)
                    .collect::<Result<Vec<_>>>(),
            )
        };
        let (mut rows, wanted) =
            (self.common.rows(RowFormat::Text), if self.all { u64::MAX } else { self.count });
        self.common.run(units, search, |found, progress| {
            rows.print(found?.into_iter().take((wanted - rows.count) as usize), progress)?;
            Ok(rows.count < wanted)
        })?;
        Ok(())
    }
}
