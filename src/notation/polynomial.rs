//! The six notations for a polynomial over GF(2).

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::cursor::{Cursor, is_blank};
use super::lists::parse_list;
use super::number::{Literal, parse_literal};
use super::{abridged, joined};
use crate::error::{Error, Result};
use crate::limits::MAX_DEGREE;
use crate::math::algebra::{Bits, Poly};

/// A notation for a polynomial over GF(2). The examples are all the same polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PolyFormat {
    /// x^8+x^4+x^3+x^2+1
    Expr,
    /// 8,4,3,2,0, or the taps 8,4,3,2
    Exponents,
    /// 0x11D: every coefficient
    Hex,
    /// 0x1D with --width 8, or 8'h1D: the top term is implied
    Normal,
    /// 0xB8: the normal form with its bits reversed
    Reversed,
    /// 0x8E: the constant term is implied
    Koopman,
}

impl PolyFormat {
    pub(crate) const ALL: [Self; 6] =
        [Self::Expr, Self::Exponents, Self::Hex, Self::Normal, Self::Reversed, Self::Koopman];
}

impl fmt::Display for PolyFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

const HELP: &str = "write the polynomial as `x^8+x^4+x^3+x^2+1`, `8,4,3,2,0` or `0x11D`";
pub(super) const VARIABLES: [&str; 7] = ["x", "X", "D", "d", "z", "Z", "𝑥"];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// A polynomial of degree 1 or more. `width`, if given, must be its degree.
pub fn parse_polynomial(
    text: &str,
    format: Option<PolyFormat>,
    width: Option<usize>,
) -> Result<Poly> {
    let chosen = format.map_or_else(|| detect(text), Ok)?;
    let refuse = |cause: String, cure: &str| Err(Error::input(cause, cure).at(text, 0..text.len()));
    let poly = match chosen {
        PolyFormat::Expr => from_terms(text, parse_expression(text)?)?,
        PolyFormat::Exponents => {
            let terms = from_terms(text, parse_list(text, HELP)?)?;
            if terms.coefficient(0) { terms } else { &terms + &Poly::one() }
        }
        _ => {
            let literal = parse_literal(text, 16)?;
            if format.is_none() {
                refuse_if_ambiguous(text, &literal, width)?;
            }
            from_literal(&literal, chosen, width).map_err(|error| error.at(text, 0..text.len()))?
        }
    };
    match (poly.degree(), width) {
        (0, _) => refuse("the polynomial is a constant".to_owned(), HELP),
        (degree, _) if degree > MAX_DEGREE => Err(too_high().at(text, 0..text.len())),
        (degree, Some(width)) if degree != width => refuse(
            format!("as written the polynomial has degree {degree}, but --width is {width}"),
            if chosen == PolyFormat::Hex && degree < width {
                "if the top term is implied, add --poly-format normal; otherwise drop --width"
            } else {
                "drop --width, since the degree sets it"
            },
        ),
        _ => Ok(poly),
    }
}

/// `None` when the notation cannot express the polynomial.
pub fn spell_polynomial(poly: &Poly, format: PolyFormat) -> Option<String> {
    let n = poly.degree();
    let number = |width, bit: &dyn Fn(usize) -> usize| {
        format!("{:x}", Bits::from_fn(width, |index| poly.coefficient(bit(index)))).to_uppercase()
    };
    match format {
        PolyFormat::Expr => Some(poly.to_string()),
        PolyFormat::Hex => Some(format!("0x{}", number(n + 1, &|i| i))),
        PolyFormat::Normal => Some(format!("{n}'h{}", number(n, &|i| i))),
        _ if !poly.coefficient(0) => None,
        PolyFormat::Exponents => Some(joined(poly.exponents(), ",")),
        PolyFormat::Reversed => Some(format!("0x{}", number(n, &|i| n - 1 - i))),
        PolyFormat::Koopman => Some(format!("0x{}", number(n, &|i| i + 1))),
    }
}

fn detect(text: &str) -> Result<PolyFormat> {
    let bare = text.trim_matches(is_blank);
    if ["0x", "0X", "0b", "0B"].iter().any(|prefix| bare.starts_with(prefix)) || bare.contains('\'')
    {
        return Ok(PolyFormat::Hex);
    }
    if bare.starts_with(|c: char| c != 'D' && c != 'd')
        && bare.chars().all(|c| c.is_ascii_hexdigit())
    {
        return Err(Error::input(
            "a number without a prefix can be read in several ways",
            "write 0x or 0b before it, list all the exponents, or give --poly-format",
        )
        .at(text, 0..text.len()));
    }
    let is_expression = bare.contains(['+', '^']) || VARIABLES.iter().any(|v| bare.contains(v));
    Ok(if is_expression || bare.is_empty() { PolyFormat::Expr } else { PolyFormat::Exponents })
}

fn too_high() -> Error {
    Error::input(format!("the degree is past the limit of {MAX_DEGREE}"), "use a lower degree")
}

fn from_terms(text: &str, terms: Vec<(usize, Range<usize>)>) -> Result<Poly> {
    let mut exponents = BTreeSet::new();
    for (exponent, span) in terms {
        if exponent > MAX_DEGREE {
            return Err(too_high().at(text, span));
        }
        if !exponents.insert(exponent) {
            let cause = format!("the term of degree {exponent} appears twice");
            return Err(Error::input(cause, "correct its exponent, or remove it").at(text, span));
        }
    }
    Ok(Poly::from_exponents(exponents))
}

fn parse_expression(text: &str) -> Result<Vec<(usize, Range<usize>)>> {
    let mut cursor = Cursor::new(text);
    let (mut terms, mut variable) = (Vec::new(), None);
    loop {
        let start = cursor.start();
        let exponent = if let Some(letter) = cursor.eat(&VARIABLES) {
            if !variable.get_or_insert(letter).eq_ignore_ascii_case(letter) {
                return Err(cursor.error(
                    "the terms use different variables",
                    HELP,
                    start..cursor.position(),
                ));
            }
            parse_exponent(&mut cursor)?
        } else if cursor.eat(&["1"]).is_some() {
            0
        } else {
            return Err(cursor.expected("a term such as `x^3`, `x` or `1`", HELP));
        };
        terms.push((exponent, start..cursor.position()));
        if cursor.is_done() {
            return Ok(terms);
        }
        // Subtraction is addition over GF(2).
        if cursor.eat(&["+", "⊕", "-", "−"]).is_none() {
            return Err(cursor.expected("`+`", HELP));
        }
    }
}

/// What follows the variable: `^8`, `**8`, `^{8}`, `8`, a superscript, or nothing.
pub(super) fn parse_exponent(cursor: &mut Cursor) -> Result<usize> {
    if cursor.eat(&["^", "**"]).is_some() {
        let close = cursor.open_bracket();
        let (exponent, _) = cursor.decimal().ok_or_else(|| cursor.expected("an exponent", HELP))?;
        cursor.close_bracket(close, HELP)?;
        return Ok(exponent);
    }
    let digit =
        |c: char| SUPERSCRIPTS.chars().position(|s| s == c).or(c.to_digit(10).map(|d| d as usize));
    let digits = cursor.take_while(|c| digit(c).is_some()).chars().filter_map(digit);
    Ok(digits.reduce(|value, digit| value.saturating_mul(10).saturating_add(digit)).unwrap_or(1))
}

fn from_literal(literal: &Literal, format: PolyFormat, width: Option<usize>) -> Result<Poly> {
    let written = Poly::from_words(literal.value.to_u64_digits());
    let bits = literal.value.bits() as usize;
    if format == PolyFormat::Hex {
        return Ok(written);
    }
    let degree = match literal.size.or(width) {
        Some(degree) if degree > MAX_DEGREE => return Err(too_high()),
        Some(degree) => degree,
        None if format != PolyFormat::Normal => bits,
        None => {
            let cure = "add --width, or write a sized literal such as `8'h1D`";
            return Err(Error::input("the normal form does not show the degree", cure));
        }
    };
    if bits > degree || (format == PolyFormat::Koopman && bits < degree) {
        let cause = format!("the {format} form of degree {degree} has {degree} bits, not {bits}");
        return Err(Error::input(cause, "check the width and the --poly-format"));
    }
    let exponents = written.exponents().into_iter();
    Ok(match format {
        PolyFormat::Koopman => Poly::from_exponents(exponents.map(|bit| bit + 1).chain([0])),
        PolyFormat::Reversed => {
            Poly::from_exponents(exponents.map(|bit| degree - 1 - bit).chain([degree]))
        }
        _ => Poly::from_exponents(exponents.chain([degree])),
    })
}

/// An irreducible polynomial has an odd number of terms, and three notations leave one out.
fn refuse_if_ambiguous(text: &str, literal: &Literal, width: Option<usize>) -> Result<()> {
    let bits = literal.value.bits() as usize;
    let cause = if bits == 0 || bits > MAX_DEGREE {
        return Ok(());
    } else if literal.value.count_ones().is_multiple_of(2) {
        "this number has an even count of 1 bits, so its notation probably leaves out a term"
    } else if literal.size.is_some_and(|size| size != bits) {
        "the top bit of this literal is 0, so its notation may leave out the leading term"
    } else {
        return Ok(());
    };
    let digits = text.trim_matches(is_blank).get(2..).unwrap_or("").replace('_', "").len();
    let guessed_width = if text.contains(['x', 'X']) { 4 * digits } else { digits };
    let mut cure = "choose one of these readings:".to_owned();
    for format in [PolyFormat::Normal, PolyFormat::Reversed, PolyFormat::Koopman, PolyFormat::Hex] {
        let guess = (format == PolyFormat::Normal && literal.size.or(width).is_none())
            .then_some(guessed_width);
        if let Ok(poly) = from_literal(literal, format, guess.or(width)) {
            let flags =
                format!("{format}{}", guess.map_or(String::new(), |w| format!(" --width {w}")));
            let reading =
                if poly.weight() > 20 { abridged(&poly.to_string()) } else { poly.to_string() };
            cure += &format!("\n--poly-format {flags:<18} {reading}");
        }
    }
    Err(Error::input(cause, cure).at(text, 0..text.len()))
}
