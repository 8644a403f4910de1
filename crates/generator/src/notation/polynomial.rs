//! The notations for a polynomial over GF(2).

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_DEGREE;
use mlca_base::text::joined;
use serde::{Deserialize, Serialize};

use super::cursor::is_blank;
use super::expression::{VARIABLES, parse_expression};
use super::lists::parse_list;
use super::number::{Literal, has_radix, parse_literal};
use super::pasted::{named_sequence, without_trimmings};
use super::readings::{refusal, refuse_if_ambiguous};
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
    /// 285: every coefficient, as MATLAB and galois print them
    Decimal,
    /// 435 or 0o435: every coefficient
    Octal,
    /// 1 0 0 0 1 1 1 0 1, highest first
    Coefficients,
}

impl PolyFormat {
    #[doc(hidden)]
    pub const ALL: [Self; 9] = [
        Self::Expr,
        Self::Exponents,
        Self::Hex,
        Self::Normal,
        Self::Reversed,
        Self::Koopman,
        Self::Decimal,
        Self::Octal,
        Self::Coefficients,
    ];
}

impl fmt::Display for PolyFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

pub(super) const HELP: &str = "write the polynomial as `x^8+x^4+x^3+x^2+1`, `8,4,3,2,0` or `0x11D`";
/// A polynomial of degree 1 or more. `width`, if given, must be its degree.
pub fn parse_polynomial(
    text: &str,
    format: Option<PolyFormat>,
    width: Option<usize>,
) -> Result<Poly> {
    without_trimmings(text, 2, |text| parse_bare(text, format, width))
}

fn parse_bare(text: &str, format: Option<PolyFormat>, width: Option<usize>) -> Result<Poly> {
    let chosen = format.map_or_else(|| detect(text, width), Ok)?;
    let refuse = |cause: String, cure: &str| Err(Error::input(cause, cure).at(text, 0..text.len()));
    let poly = match chosen {
        PolyFormat::Expr => match named_sequence(text) {
            Some(exponents) => Poly::from_exponents(exponents?.iter().copied()),
            None => from_terms(text, parse_expression(text)?)?,
        },
        PolyFormat::Coefficients => parse_coefficients(text)?,
        PolyFormat::Exponents => {
            let terms = from_terms(text, parse_list(text, HELP)?)?;
            if terms.coefficient(0) { terms } else { &terms + &Poly::one() }
        }
        _ => {
            let radix = match chosen {
                PolyFormat::Decimal => 10,
                PolyFormat::Octal => 8,
                _ => 16,
            };
            let literal = parse_literal(text, radix)?;
            if format.is_none() && chosen == PolyFormat::Hex {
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
    let whole = || Bits::from_words(n + 1, poly.words().to_vec()).to_number();
    match format {
        PolyFormat::Expr => Some(poly.to_string()),
        PolyFormat::Hex => Some(format!("0x{}", number(n + 1, &|i| i))),
        PolyFormat::Normal => Some(format!("{n}'h{}", number(n, &|i| i))),
        PolyFormat::Decimal => Some(whole().to_string()),
        PolyFormat::Octal => Some(format!("0o{:o}", whole())),
        PolyFormat::Coefficients => {
            Some(format!("[{}]", joined((0..=n).rev().map(|i| u8::from(poly.coefficient(i))), " ")))
        }
        _ if !poly.coefficient(0) => None,
        PolyFormat::Exponents => Some(joined(poly.exponents(), ",")),
        PolyFormat::Reversed => Some(format!("0x{}", number(n, &|i| n - 1 - i))),
        PolyFormat::Koopman => Some(format!("0x{}", number(n, &|i| i + 1))),
    }
}

pub(super) fn detect(text: &str, width: Option<usize>) -> Result<PolyFormat> {
    use PolyFormat::*;
    let bare = text.trim_matches(is_blank);
    if has_radix(bare) {
        return Ok(if bare.starts_with("0o") || bare.starts_with("0O") { Octal } else { Hex });
    }
    if bare.starts_with(|c: char| c != 'D' && c != 'd')
        && bare.chars().all(|c| c.is_ascii_hexdigit())
    {
        let cause = "a number without a prefix can be read in several ways";
        return Err(refusal(text, cause, &[Decimal, Octal, Coefficients, Hex, Koopman], width));
    }
    // Three exponents below 2 would repeat one.
    if parse_list(text, HELP).is_ok_and(|list| list.len() > 2 && list.iter().all(|it| it.0 < 2)) {
        return Err(refusal(
            text,
            "this is a list of coefficients, highest first or not",
            &[Coefficients],
            width,
        ));
    }
    let is_expression = bare.contains(['+', '^']) || VARIABLES.iter().any(|v| bare.contains(v));
    Ok(if is_expression || bare.is_empty() || named_sequence(text).is_some() {
        Expr
    } else {
        Exponents
    })
}

/// Zeros and ones, with or without separators.
fn parse_coefficients(text: &str) -> Result<Poly> {
    const HELP: &str = "write zeros and ones, the highest term first, as in `[1 0 0 1 1]`";
    let digits = parse_list(text, HELP)?.into_iter().flat_map(|(_, span)| span);
    let mut exponents = Vec::new();
    for (exponent, at) in digits.rev().enumerate() {
        match text.as_bytes()[at] {
            b'0' => {}
            b'1' => exponents.push((exponent, at..at + 1)),
            _ => {
                return Err(
                    Error::input("a binary coefficient is 0 or 1", HELP).at(text, at..at + 1)
                );
            }
        }
    }
    from_terms(text, exponents)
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

pub(super) fn from_literal(
    literal: &Literal,
    format: PolyFormat,
    width: Option<usize>,
) -> Result<Poly> {
    let written = Poly::from_words(literal.value.to_u64_digits());
    let bits = literal.value.bits() as usize;
    if matches!(format, PolyFormat::Hex | PolyFormat::Decimal | PolyFormat::Octal) {
        return Ok(written);
    }
    // A Koopman number shows its degree, and a table may pad it.
    let size = if format == PolyFormat::Koopman { None } else { literal.size };
    let degree = match size.or(width) {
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
