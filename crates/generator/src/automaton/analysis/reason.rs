//! Why an automaton is maximal, or is not, or why that is unknown.

use std::fmt;

use mlca_base::limits::{MAX_CORE_CELLS, MAX_ENUMERATED_CELLS};
use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::math::algebra::{Factor, Poly, Primitivity, factorize, product_text};

/// Past this many characters, a product of factors gives way to a list of their degrees.
const MAX_PRODUCT_LENGTH: usize = 60;

#[derive(Clone, Debug)]
pub enum Reason {
    Polynomial(PolynomialFinding),
    /// The same, quoting the polynomial because no automaton has been made of it yet.
    GivenPolynomial(String, PolynomialFinding),
    Irreversible,
    FixedPoints(BigUint),
    FullWalk {
        cells: usize,
    },
    ShortCycle {
        period: u64,
        cells: usize,
    },
    TooWideToEnumerate,
    /// With what else was found, if anything.
    Obstacle(Obstacle, Option<Box<Reason>>),
    /// The reason that holds for the rules before injection.
    Injected(Box<Reason>),
}

/// A feature of the rules that alone excludes a maximal cycle.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    PeriodicHybrid,
    Palindromic,
    /// These cells read no others.
    IsolatedBlock {
        first: usize,
        last: usize,
    },
}

/// What a test of a polynomial found. Its text completes "the polynomial is ...".
#[derive(Clone, Debug)]
pub struct PolynomialFinding {
    q: u8,
    degree: usize,
    primitivity: Primitivity,
    /// Those of a reducible binary polynomial that is small enough to split.
    factors: Option<Vec<Factor>>,
}

impl PolynomialFinding {
    pub fn binary(p: &Poly, primitivity: &Primitivity) -> Self {
        let splits = *primitivity == Primitivity::Reducible && p.degree() <= MAX_CORE_CELLS;
        Self { factors: splits.then(|| factorize(p)), ..Self::over(2, p.degree(), primitivity) }
    }

    pub fn over(q: u8, degree: usize, primitivity: &Primitivity) -> Self {
        Self { q, degree, primitivity: primitivity.clone(), factors: None }
    }
}

impl Reason {
    /// Whether the factors of q^n - 1 would settle the verdict.
    pub fn lacks_factors(&self) -> bool {
        match self {
            Self::Polynomial(finding) | Self::GivenPolynomial(_, finding) => {
                finding.primitivity == Primitivity::Undecided
            }
            Self::Injected(reason) => reason.lacks_factors(),
            Self::Irreversible
            | Self::FixedPoints(_)
            | Self::FullWalk { .. }
            | Self::ShortCycle { .. }
            | Self::TooWideToEnumerate
            | Self::Obstacle(..) => false,
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Polynomial(finding) => write!(f, "the polynomial is {finding}"),
            Self::GivenPolynomial(text, finding) => write!(f, "{text} is {finding}"),
            Self::Irreversible => {
                f.write_str("it is irreversible: some states have the same successor")
            }
            Self::FixedPoints(count) => write!(f, "it has {count} fixed points, not one"),
            Self::FullWalk { cells } => {
                write!(f, "a walk of the model visits all 2^{cells} - 1 states")
            }
            Self::ShortCycle { period, cells } => {
                write!(f, "it has a cycle of length {period}, not 2^{cells} - 1")
            }
            Self::TooWideToEnumerate => write!(
                f,
                "it is reversible with one fixed point, but non-linear rules are only enumerated \
                 to {MAX_ENUMERATED_CELLS} cells"
            ),
            Self::Obstacle(obstacle, None) => obstacle.fmt(f),
            Self::Obstacle(obstacle, Some(reason)) => write!(f, "{obstacle}; {reason}"),
            Self::Injected(reason) => {
                write!(f, "{reason}, and injection is a conjugation, which keeps every cycle")
            }
        }
    }
}

/// Reports carry a reason as its sentence.
impl Serialize for Reason {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PeriodicHybrid => f.write_str("no periodic 90/150 automaton is maximal"),
            Self::Palindromic => {
                f.write_str("the rules are palindromic, so symmetric states stay symmetric")
            }
            Self::IsolatedBlock { first, last } if first == last => {
                write!(f, "a dependency is broken: cell {first} reads no other cell")
            }
            Self::IsolatedBlock { first, last } => {
                write!(f, "a dependency is broken: cells {first} to {last} read no other cell")
            }
        }
    }
}

impl fmt::Display for PolynomialFinding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(factors) = &self.factors else {
            return f.write_str(&self.primitivity.describe(self.q, self.degree));
        };
        let product = product_text(factors.clone());
        if product.len() <= MAX_PRODUCT_LENGTH {
            return write!(f, "reducible: {product}");
        }
        let degrees = factors.iter().map(|factor| match factor.multiplicity {
            1 => factor.poly.degree().to_string(),
            times => format!("{} ({times} times)", factor.poly.degree()),
        });
        write!(f, "reducible, with factors of degree {}", Vec::from_iter(degrees).join(", "))
    }
}
