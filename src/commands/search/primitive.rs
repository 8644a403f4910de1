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
use serde::Serialize;

use super::{Scope, Sink, check_width, pass_some, row};
use crate::commands::decimal::Decimal;

/// A unit of work has about this many coefficients in all.
const UNIT_COEFFICIENTS: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    FewestTerms,
    Ascending,
    /// With this seed.
    Shuffled(u64),
}

pub struct Request {
    pub degree: usize,
    pub order: Order,
    pub count: u64,
    pub format: PolyFormat,
}

#[derive(Serialize)]
pub struct Row {
    #[serde(flatten)]
    pub automaton: row::Row,
    /// The polynomial in the format that was asked for. Left out over GF(q).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notation: Option<String>,
}

pub fn primitive(
    request: &Request,
    scope: &Scope,
    sink: Sink<Row>,
    progress: &dyn Progress,
) -> Result<()> {
    let (&Request { degree, order, format, .. }, table) = (request, &scope.table);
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
            let automaton =
                row::Row::hybrid(&synthesize_irreducible(p)?.self_reading_cells(), Verdict::Yes);
            Ok(Row { automaton, notation: Some(spell_polynomial(p, format).unwrap_or_default()) })
        };
        return search(
            request,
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
        let (polynomial, period) = (Some(p.to_string()), Some(Decimal(field.group_size(degree))));
        let automaton = row::Row {
            polynomial,
            period,
            ..row::Row::absent(field.order(), degree, Verdict::Yes)
        };
        Ok(Row { automaton, notation: None })
    };
    let seed = if let Order::Shuffled(seed) = order { Some(seed) } else { None };
    let candidates = gfq::polynomials(field, degree, seed, order == Order::Ascending);
    search(
        request,
        candidates,
        |p| gfq::is_primitive(&p, table).then(|| row(&p)),
        scope,
        sink,
        progress,
    )
}

fn search<P: Send>(
    request: &Request,
    mut candidates: impl Iterator<Item = P> + Send,
    test: impl Fn(P) -> Option<Result<Row>> + Sync,
    scope: &Scope,
    sink: Sink<Row>,
    progress: &dyn Progress,
) -> Result<()> {
    let (size, mut wanted) = ((UNIT_COEFFICIENTS / request.degree).max(1), request.count);
    let units = std::iter::from_fn(|| {
        Some(Vec::from_iter(candidates.by_ref().take(size))).filter(|unit| !unit.is_empty())
    });
    let work = |unit: Vec<P>, _: &_| Some(unit.into_iter().filter_map(&test).collect());
    let pass = |rows: Result<_>| Ok(pass_some(rows?, &mut wanted, sink));
    scope.run(units, work, pass, progress).map(drop)
}
