//! Whether a polynomial is primitive, and how each notation writes it.

use indexmap::IndexMap;
use mlca_base::limits::MAX_CORE_CELLS;
use mlca_generator::automaton::analysis::register_cycles;
use mlca_generator::math::algebra::gfq::{self, Field, FieldPoly};
use mlca_generator::math::algebra::{
    FactorTable, Poly, Primitivity, Verdict, factorize, primitivity, product_text,
};
use mlca_generator::notation::{PolyFormat, spell_polynomial};
use serde::Serialize;

use crate::api::decimal::Decimal;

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

pub fn binary(p: &Poly, table: &FactorTable) -> Report {
    let mut report = verdicts(p.to_string(), 2, p.degree(), &primitivity(p, table));
    if !report.irreducible && p.degree() <= MAX_CORE_CELLS {
        let factors = factorize(p);
        // With the factor x, no power of x is 1.
        if p.coefficient(0) {
            report.order = register_cycles(p, &factors, table).map(|it| Decimal(it.longest));
        }
        report.factorization = Some(product_text(factors));
    }
    let notations = PolyFormat::ALL.map(|format| (format, spell_polynomial(p, format))).into();
    report.binary = Some(Spellings { reciprocal: p.reciprocal().to_string(), notations });
    report
}

pub fn over_gfq(p: &FieldPoly, field: Field, table: &FactorTable) -> Report {
    let mut report =
        verdicts(p.to_string(), field.order(), p.degree(), &gfq::primitivity(p, table));
    if !report.irreducible {
        report.factorization = Some(product_text(gfq::factorize(p)));
    }
    report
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
