//! Polynomials and rule vectors over GF(q).

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_FIELD_DEGREE;

use super::cursor::Cursor;
use super::expression::{VARIABLES, parse_exponent};
use super::lists::{Listed, parse_groups};
use super::pasted::without_trimmings;
use crate::math::algebra::gfq::{Field, FieldPoly};

/// A number from 0 to q-1.
fn element(text: &str, field: Field, (value, span): Listed) -> Result<u8> {
    let q = field.order();
    let refusal = || {
        Error::input(format!("this is not an element of GF({q})"), format!("use 0 to {}", q - 1))
            .at(text, span)
    };
    u8::try_from(value).ok().filter(|&value| value < q).ok_or_else(refusal)
}

/// A monic polynomial of degree 1 or more, such as `x^3 + 2x - 1`.
pub fn parse_field_polynomial(text: &str, field: Field, width: Option<usize>) -> Result<FieldPoly> {
    without_trimmings(text, field.order(), |text| parse_bare(text, field, width))
}

fn parse_bare(text: &str, field: Field, width: Option<usize>) -> Result<FieldPoly> {
    const HELP: &str = "over GF(q), write the polynomial as in `x^3+x^2+2x+1`";
    let mut cursor = Cursor::new(text);
    let mut terms = Vec::new();
    let mut sign = Some("+");
    while let Some(symbol) = sign {
        let start = cursor.start();
        let factor = cursor.decimal().map(|number| element(text, field, number)).transpose()?;
        let has_product = factor.is_some() && cursor.eat(&["*", "·"]).is_some();
        let exponent = match cursor.eat(&VARIABLES) {
            Some(_) => parse_exponent(&mut cursor)?,
            None if factor.is_some() && !has_product => 0,
            None => return Err(cursor.expected("a term such as `2x^3`, `x` or `1`", HELP)),
        };
        let span = start..cursor.position();
        if exponent > MAX_FIELD_DEGREE {
            return Err(cursor.error(
                format!("over GF(q), the degree is limited to {MAX_FIELD_DEGREE}"),
                "use a lower degree",
                span,
            ));
        }
        terms.resize(terms.len().max(exponent + 1), None);
        let factor = factor.unwrap_or(1);
        if terms[exponent].replace(if symbol == "+" { factor } else { field.neg(factor) }).is_some()
        {
            return Err(cursor.error(
                format!("the term of degree {exponent} appears twice"),
                "correct its exponent, or remove it",
                span,
            ));
        }
        sign = cursor.eat(&["+", "-", "−"]);
    }
    if !cursor.is_done() {
        return Err(cursor.expected("`+` or `-`", HELP));
    }
    let p = FieldPoly::new(field, terms.into_iter().map(|term| term.unwrap_or(0)).collect());
    let (cause, cure) = match (p.degree(), p.leading()) {
        (0, _) => ("the polynomial is a constant".to_owned(), HELP.to_owned()),
        (_, 2..) => (
            "a characteristic polynomial has a leading 1".to_owned(),
            format!("divide through: {}", mlca_base::text::abridged(&p.monic().to_string())),
        ),
        (degree, _) if width.is_some_and(|width| width != degree) => (
            format!("the polynomial has degree {degree}, which is not the --width"),
            "drop --width".to_owned(),
        ),
        _ => return Ok(p),
    };
    Err(Error::input(cause, cure).at(text, 0..text.len()))
}

/// Triples in brackets, such as `(1,2,1),(2,0,1)`, with or without brackets around them all.
pub fn parse_field_rules(text: &str, field: Field) -> Result<Vec<[u8; 3]>> {
    const HELP: &str = "over GF(q), write a rule (a,d,b) for each cell, as in `(1,2,1),(2,0,1)`";
    let rule = |group: Vec<Listed>| match <[_; 3]>::try_from(group) {
        Ok([a, d, b]) => {
            Ok([element(text, field, a)?, element(text, field, d)?, element(text, field, b)?])
        }
        Err(group) => {
            Err(Error::input("a rule has three coefficients", HELP).at(text, group[0].1.clone()))
        }
    };
    parse_groups(text, HELP)?.into_iter().map(rule).collect()
}
