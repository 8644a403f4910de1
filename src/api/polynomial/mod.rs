//! Polynomials and their verdicts.

pub mod report;

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use mlca_base::error::Error;
use mlca_generator::design::{odd_field, polynomial_note};
use mlca_generator::math::algebra::{FactorTable, Verdict};
use mlca_generator::notation::{PolyFormat, parse_field_polynomial, parse_polynomial};
use mlca_tools::files::read_factors;
use num_bigint::BigUint;
use serde::Serialize;

use super::outcome::to_json;
use super::watch;

/// A polynomial, tested as `mlca poly` tests it. It displays as in `x^5+x^2+1`, which
/// [`SpecBuilder::poly`](crate::SpecBuilder::poly) takes.
///
/// ```
/// use mlca::{PolyFormat, Polynomial, Verdict};
///
/// let aes: Polynomial = "0x11B".parse()?;
/// assert!(aes.is_irreducible());
/// assert_eq!((aes.primitive(), aes.order()), (Verdict::No, Some(&51u8.into())));
///
/// let p = Polynomial::in_format("0x1D", PolyFormat::Normal, Some(8))?;
/// assert_eq!(p.to_string(), "x^8+x^4+x^3+x^2+1");
/// assert_eq!(p.spelled(PolyFormat::Koopman), Some("0x8E"));
/// assert_eq!(Polynomial::over_field("x^3+x^2+2x+1", 3)?.order(), Some(&26u8.into()));
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Polynomial(pub(crate) report::Report);

to_json!(Polynomial);

impl FromStr for Polynomial {
    type Err = Error;

    /// Reads a binary polynomial in any notation that needs no `--poly-format`.
    fn from_str(text: &str) -> Result<Self, Error> {
        PolynomialRequest::new(text).test(&FactorTable::default())
    }
}

impl Polynomial {
    /// Reads a binary polynomial. `degree` is for the notations that leave it out.
    pub fn in_format(text: &str, format: PolyFormat, degree: Option<usize>) -> Result<Self, Error> {
        PolynomialRequest { degree, ..PolynomialRequest::new(text) }
            .format(format)
            .test(&FactorTable::default())
    }

    /// Reads a polynomial over GF(q), for a prime q to 251.
    pub fn over_field(text: &str, q: u64) -> Result<Self, Error> {
        PolynomialRequest::new(text).field(q).test(&FactorTable::default())
    }

    /// The highest exponent.
    pub fn degree(&self) -> usize {
        self.0.degree
    }

    /// Whether it has no factor of a lower degree.
    pub fn is_irreducible(&self) -> bool {
        self.0.irreducible
    }

    /// Whether its automata are maximal. That is unknown if q^n - 1 is not factored.
    pub fn primitive(&self) -> Verdict {
        self.0.primitive
    }

    /// The least k for which it divides x^k - 1, if that is known. That is the longest period of its
    /// automata.
    pub fn order(&self) -> Option<&BigUint> {
        self.0.order.as_ref().map(|order| &order.0)
    }

    /// Its factors, as in `(x+1)(x^3+x+1)`, if it is reducible and of degree 4,096 at most.
    pub fn factorization(&self) -> Option<&str> {
        self.0.factorization.as_deref()
    }

    /// `None` if the notation cannot write it.
    pub fn spelled(&self, format: PolyFormat) -> Option<&str> {
        match &self.0.binary {
            Some(spellings) => spellings.notations.get(&format)?.as_deref(),
            None => (format == PolyFormat::Expr).then_some(&self.0.polynomial),
        }
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.polynomial)
    }
}

/// A polynomial to read and test, with every option of `mlca poly`.
#[derive(Clone, Debug)]
#[must_use]
pub struct PolynomialRequest {
    text: String,
    format: Option<PolyFormat>,
    degree: Option<usize>,
    field: Option<u64>,
    factors: Option<PathBuf>,
}

impl PolynomialRequest {
    /// A binary polynomial, in a notation that can be recognised.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), format: None, degree: None, field: None, factors: None }
    }

    /// Its notation.
    pub fn format(mut self, format: PolyFormat) -> Self {
        self.format = Some(format);
        self
    }

    /// Its degree, for the notations that leave it out.
    pub fn degree(mut self, degree: usize) -> Self {
        self.degree = Some(degree);
        self
    }

    /// Reads it over GF(q), for a prime q to 251.
    pub fn field(mut self, q: u64) -> Self {
        self.field = Some(q);
        self
    }

    /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`.
    pub fn factors_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.factors = Some(path.into());
        self
    }

    /// Tests it. A likely misreading of the text is a remark.
    pub fn run(&self) -> Result<Polynomial, Error> {
        let table = read_factors(self.factors.as_deref())?;
        if self.field.is_none_or(|q| q == 2)
            && let Some(note) = polynomial_note(&self.text, self.format, self.degree)
        {
            watch::remark(&note);
        }
        self.test(&table)
    }

    fn test(&self, table: &FactorTable) -> Result<Polynomial, Error> {
        let Some(field) = odd_field(self.field)? else {
            let p = parse_polynomial(&self.text, self.format, self.degree)?;
            return Ok(Polynomial(report::binary(&p, table)));
        };
        if self.format.is_some_and(|format| format != PolyFormat::Expr) {
            return Err(Error::input(
                "--poly-format is defined for binary polynomials only",
                "drop it",
            ));
        }
        let p = parse_field_polynomial(&self.text, field, self.degree)?;
        Ok(Polynomial(report::over_gfq(&p, field, table)))
    }
}
