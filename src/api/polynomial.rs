//! Polynomials and their verdicts.

use std::fmt;
use std::str::FromStr;

use mlca_base::error::Error;
use mlca_generator::math::algebra::Verdict;
use mlca_generator::notation::PolyFormat;
use num_bigint::BigUint;

use crate::commands::poly::{Report, Request, poly};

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
#[derive(Clone, Debug)]
pub struct Polynomial(Report);

impl FromStr for Polynomial {
    type Err = Error;

    /// Reads a binary polynomial in any notation that needs no `--poly-format`.
    fn from_str(text: &str) -> Result<Self, Error> {
        poly(&Request { text, ..Request::default() }).map(Self)
    }
}

impl Polynomial {
    /// Reads a binary polynomial. `degree` is for the notations that leave it out.
    pub fn in_format(text: &str, format: PolyFormat, degree: Option<usize>) -> Result<Self, Error> {
        poly(&Request { text, format: Some(format), degree, ..Request::default() }).map(Self)
    }

    /// Reads a polynomial over GF(q), for a prime q to 251.
    pub fn over_field(text: &str, q: u64) -> Result<Self, Error> {
        poly(&Request { text, field: Some(q), ..Request::default() }).map(Self)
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
