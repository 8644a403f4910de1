use clap::Args;

use super::rows::{Row, RowFormat};
use super::{Common, check_width};
use crate::automaton::binary::synthesize;
use crate::automaton::gfq;
use crate::automaton::search::{Budget, is_primitive, polynomials, require_factored};
use crate::cli::output::Output;
use crate::design::odd_field;
use crate::error::Result;
use crate::limits::{MAX_DEGREE, MAX_FIELD_DEGREE, MIN_CELLS};
use crate::math::algebra::gfq::{Field, FieldPoly};
use crate::math::algebra::{Poly, Verdict};
use crate::notation::{PolyFormat, spell_polynomial};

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
        let field = odd_field(self.common.field)?;
        check_width(
            degree,
            MIN_CELLS..=if field.is_some() { MAX_FIELD_DEGREE } else { MAX_DEGREE },
        )?;
        require_factored(field.map_or(2, Field::order), degree, &table)?;
        let Some(field) = field else {
            let candidates = match self.random {
                Some(seed) => polynomials::shuffled(degree, seed),
                None if self.all => polynomials::ascending(degree),
                None => polynomials::by_weight(degree),
            };
            return self
                .search(candidates, |p| is_primitive(&p, &table).then(|| self.binary_row(&p)));
        };
        if self.poly_format != PolyFormat::Expr {
            self.common.require_binary("--poly-format")?;
        }
        // Synthesis over GF(q) can take long, so these rows have no rules.
        let row = |p: FieldPoly| {
            let mut keys = Output::default();
            keys.key("width", degree)
                .key("polynomial", p.to_string())
                .key("rules", ())
                .key("field", field.order());
            keys.key("maximal", Verdict::Yes).key("period", field.group_size(degree).to_string());
            gfq::is_primitive(&p, &table).then(|| Ok(Row { keys, text: p.to_string() }))
        };
        self.search(gfq::polynomials(field, degree, self.random, self.all), row)
    }

    fn binary_row(&self, p: &Poly) -> Result<Row> {
        let mut row = Row::hybrid(&synthesize(p, true)?.self_reading_cells(), Verdict::Yes);
        row.text = spell_polynomial(p, self.poly_format).unwrap_or_default();
        row.keys.key("notation", &row.text);
        Ok(row)
    }

    fn search<P: Send>(
        &self,
        mut candidates: impl Iterator<Item = P> + Send,
        test: impl Fn(P) -> Option<Result<Row>> + Sync,
    ) -> anyhow::Result<()> {
        let unit_size = (4096 / self.degree).max(1);
        let units = std::iter::from_fn(|| {
            Some(Vec::from_iter(candidates.by_ref().take(unit_size)))
                .filter(|unit| !unit.is_empty())
        });
        let search = |unit: Vec<P>, _: &Budget| {
            Some(unit.into_iter().filter_map(&test).collect::<Result<Vec<_>>>())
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
