//! Primitive polynomials of a degree.

use mlca_base::error::Result;
use mlca_base::limits::{MAX_DEGREE, MAX_FIELD_DEGREE, MIN_CELLS};
use mlca_base::progress::Progress;
use mlca_generator::automaton::binary::synthesize_irreducible;
use mlca_generator::automaton::gfq;
use mlca_generator::automaton::search::{is_primitive, polynomials, require_factored};
use mlca_generator::design::odd_field;
use mlca_generator::math::algebra::gfq::{Field, FieldPoly};
use mlca_generator::math::algebra::{Poly, Verdict};
use mlca_generator::notation::{PolyFormat, spell_polynomial};

use super::row::{Find, Row};
use super::scope::{Scope, Sink, check_width};
use crate::api::decimal::Decimal;

/// A unit of work has about this many coefficients in all.
const UNIT_COEFFICIENTS: usize = 4096;

/// The order in which polynomials are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Those with the fewest terms first.
    FewestTerms,
    /// Ascending as numbers.
    Ascending,
    /// Pseudo-random, from this seed.
    Shuffled(u64),
}

pub fn primitive(
    degree: usize,
    order: Order,
    format: PolyFormat,
    scope: &Scope,
    sink: Sink<Find>,
    progress: &dyn Progress,
) -> Result<()> {
    let table = &scope.table;
    let field = odd_field(scope.field)?;
    check_width(degree, MIN_CELLS..=if field.is_some() { MAX_FIELD_DEGREE } else { MAX_DEGREE })?;
    require_factored(field.map_or(2, Field::order), degree, table)?;
    let Some(field) = field else {
        let candidates = match order {
            Order::Shuffled(seed) => polynomials::shuffled(degree, seed),
            Order::Ascending => polynomials::ascending(degree),
            Order::FewestTerms => polynomials::by_weight(degree),
        };
        let row = |p: &Poly| {
            let cells = synthesize_irreducible(p)?.self_reading_cells();
            let mut find = Find::new(Row::hybrid(&cells, Verdict::Yes));
            find.notation = Some(spell_polynomial(p, format).unwrap_or_default());
            Ok(find)
        };
        return search(
            degree,
            candidates,
            |p| is_primitive(&p, table).then(|| row(&p)),
            scope,
            sink,
            progress,
        );
    };
    if format != PolyFormat::Expr {
        scope.require_binary("--poly-format")?;
    }
    // Synthesis over GF(q) can take long, so these rows have no rules.
    let row = |p: &FieldPoly| {
        Ok(Find::new(Row {
            polynomial: Some(p.to_string()),
            period: Some(Decimal(field.group_size(degree))),
            ..Row::absent(field.order(), degree, Verdict::Yes)
        }))
    };
    let seed = if let Order::Shuffled(seed) = order { Some(seed) } else { None };
    let candidates = gfq::polynomials(field, degree, seed, order == Order::Ascending);
    search(
        degree,
        candidates,
        |p| gfq::is_primitive(&p, table).then(|| row(&p)),
        scope,
        sink,
        progress,
    )
}

fn search<P: Send>(
    degree: usize,
    mut candidates: impl Iterator<Item = P> + Send,
    test: impl Fn(P) -> Option<Result<Find>> + Sync,
    scope: &Scope,
    sink: Sink<Find>,
    progress: &dyn Progress,
) -> Result<()> {
    let size = (UNIT_COEFFICIENTS / degree).max(1);
    let units = std::iter::from_fn(|| {
        Some(Vec::from_iter(candidates.by_ref().take(size))).filter(|unit| !unit.is_empty())
    });
    let work = |unit: Vec<P>, _: &_| Some(unit.into_iter().filter_map(&test).collect());
    let pass = |rows: Result<_>| Ok(sink(rows?));
    scope.run(units, work, pass, progress).map(drop)
}
