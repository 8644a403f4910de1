//! `poly`: whether a polynomial is primitive, and how each notation writes it.

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_CORE_CELLS;
use mlca_generator::automaton::analysis::register_cycles;
use mlca_generator::design::odd_field;
use mlca_generator::math::algebra::gfq::{
    Field, {self},
};
use mlca_generator::math::algebra::{
    FactorTable, Primitivity, Verdict, factorize, primitivity, product_text,
};
use mlca_generator::notation::{
    PolyFormat, parse_field_polynomial, parse_polynomial, spell_polynomial,
};
use serde::Serialize;

use super::decimal::Decimal;

#[derive(Default)]
pub struct Request<'a> {
    pub text: &'a str,
    pub format: Option<PolyFormat>,
    /// For notations that leave it out.
    pub degree: Option<usize>,
    pub field: Option<u64>,
    pub table: FactorTable,
}

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub polynomial: String,
    pub degree: usize,
    pub irreducible: bool,
    pub primitive: Verdict,
    pub order: Option<Decimal>,
    /// Why primitivity is unknown, if it is.
    #[serde(skip)]
    pub reason: Option<String>,
    pub factorization: Option<String>,
    #[serde(flatten)]
    pub binary: Option<Spellings>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Spellings {
    pub reciprocal: String,
    /// `None` where a notation cannot write this polynomial.
    pub notations: IndexMap<PolyFormat, Option<String>>,
}

pub fn poly(request: &Request) -> Result<Report> {
    let Request { text, format, degree, field, table } = request;
    let Some(field) = odd_field(*field)? else {
        let p = parse_polynomial(text, *format, *degree)?;
        let report = verdicts(p.to_string(), 2, p.degree(), &primitivity(&p, table));
        let can_split = !report.irreducible && p.degree() <= MAX_CORE_CELLS;
        let factors = can_split.then(|| factorize(&p));
        // With the factor x, no power of x is 1.
        let cycles = factors
            .as_ref()
            .filter(|_| p.coefficient(0))
            .and_then(|it| register_cycles(&p, it, table));
        let order = cycles.map(|it| it.longest);
        let notations = PolyFormat::ALL.map(|format| (format, spell_polynomial(&p, format))).into();
        return Ok(Report {
            order: order.map(Decimal).or(report.order.clone()),
            factorization: factors.map(product_text),
            binary: Some(Spellings { reciprocal: p.reciprocal().to_string(), notations }),
            ..report
        });
    };
    if format.is_some_and(|format| format != PolyFormat::Expr) {
        return Err(Error::input(
            "--poly-format is defined for binary polynomials only",
            "drop it",
        ));
    }
    let p = parse_field_polynomial(text, field, *degree)?;
    let report = verdicts(p.to_string(), field.order(), p.degree(), &gfq::primitivity(&p, table));
    Ok(Report {
        factorization: (!report.irreducible).then(|| product_text(gfq::factorize(&p))),
        ..report
    })
}

fn verdicts(polynomial: String, q: u8, degree: usize, primitivity: &Primitivity) -> Report {
    let order = match primitivity {
        Primitivity::Primitive => Some(Field::new(q).group_size(degree)),
        Primitivity::Imprimitive(order) => order.clone(),
        Primitivity::Reducible | Primitivity::Undecided => None,
    };
    Report {
        polynomial,
        degree,
        irreducible: *primitivity != Primitivity::Reducible,
        primitive: primitivity.verdict(),
        order: order.map(Decimal),
        reason: (*primitivity == Primitivity::Undecided).then(|| primitivity.describe(q, degree)),
        factorization: None,
        binary: None,
    }
}
