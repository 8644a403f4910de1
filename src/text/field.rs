//! Polynomials and rule vectors over GF(q).

use super::cursor::Cursor;
use super::polynomial::{VARIABLES, parse_exponent};
use crate::algebra::gfq::{Field, FieldPoly};
use crate::error::{Error, Result};
use crate::limits::MAX_FIELD_DEGREE;

/// A number from 0 to q-1.
fn element(cursor: &mut Cursor, field: Field) -> Result<Option<u8>> {
    let q = field.order();
    match cursor.decimal() {
        Some((value, span)) if value >= q.into() => Err(cursor.error(
            format!("this is not an element of GF({q})"),
            &format!("use 0 to {}", q - 1),
            span,
        )),
        found => Ok(found.map(|(value, _)| value as u8)),
    }
}

/// A monic polynomial of degree 1 or more, such as `x^3 + 2x - 1`.
pub fn parse_field_polynomial(text: &str, field: Field, width: Option<usize>) -> Result<FieldPoly> {
    const HELP: &str = "over GF(q), write the polynomial as in `x^3+x^2+2x+1`";
    let (mut cursor, mut terms) = (Cursor::new(text), Vec::new());
    let mut sign = Some("+");
    while let Some(symbol) = sign {
        let start = cursor.start();
        let factor = element(&mut cursor, field)?;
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
            format!("divide through: {}", super::abridged(&p.monic().to_string())),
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
    let mut cursor = Cursor::new(text);
    let mut lookahead = Cursor::new(text);
    let is_wrapped = lookahead.open_bracket().and_then(|_| lookahead.open_bracket()).is_some();
    let outer = if is_wrapped { cursor.open_bracket() } else { None };
    let mut rules = Vec::new();
    while let close @ Some(_) = cursor.open_bracket() {
        let mut rule = [0; 3];
        for coefficient in &mut rule {
            *coefficient = element(&mut cursor, field)?
                .ok_or_else(|| cursor.expected("a coefficient", HELP))?;
            cursor.eat(&[","]);
        }
        cursor.close_bracket(close, HELP)?;
        cursor.eat(&[",", ";"]);
        rules.push(rule);
    }
    cursor.close_bracket(outer, HELP)?;
    if cursor.is_done() { Ok(rules) } else { Err(cursor.expected("a rule in brackets", HELP)) }
}
