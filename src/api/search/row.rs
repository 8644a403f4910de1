//! One find, with the keys of `synth`.

use mlca_base::text::joined;
use mlca_generator::automaton::binary::Automaton;
use mlca_generator::automaton::gfq::FieldAutomaton;
use mlca_generator::automaton::search::polynomial_of;
use mlca_generator::math::algebra::{Bits, Verdict, all_ones};
use num_bigint::BigUint;
use serde::Serialize;

use crate::api::decimal::Decimal;
use crate::api::outcome::to_json;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Row {
    pub width: usize,
    pub polynomial: Option<String>,
    #[serde(flatten)]
    pub rules: Rules,
    pub maximal: Verdict,
    pub period: Option<Decimal>,
}

/// A row without an automaton keeps the columns of its kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Rules {
    Hybrid { rules: Option<Vec<u8>>, rule_string: Option<String> },
    Gfq { rules: Option<Vec<[u8; 3]>>, field: u8 },
    Nonlinear { rules: Vec<u8> },
}

impl Row {
    /// A null-boundary 90/150 automaton.
    pub fn hybrid(mask: &Bits, maximal: Verdict) -> Self {
        let rules = Some(Automaton::hybrid(mask).rules().to_vec());
        Self {
            width: mask.width(),
            polynomial: Some(polynomial_of(mask).to_string()),
            rules: Rules::Hybrid { rules, rule_string: Some(mask.bit_string()) },
            maximal,
            period: (maximal == Verdict::Yes).then(|| Decimal(all_ones(mask.width()))),
        }
    }

    pub fn over_gfq(automaton: &FieldAutomaton, maximal: Verdict) -> Self {
        let width = automaton.width();
        let field = automaton.field;
        Self {
            width,
            polynomial: Some(automaton.characteristic().to_string()),
            rules: Rules::Gfq { rules: Some(automaton.rules.clone()), field: field.order() },
            maximal,
            period: (maximal == Verdict::Yes).then(|| Decimal(field.group_size(width))),
        }
    }

    pub fn absent(q: u8, width: usize, maximal: Verdict) -> Self {
        let rules = match q {
            2 => Rules::Hybrid { rules: None, rule_string: None },
            field => Rules::Gfq { rules: None, field },
        };
        Self { width, polynomial: None, rules, maximal, period: None }
    }
}

/// A result of a [`Search`](super::Search).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Find {
    /// The number of cells.
    #[serde(skip)]
    pub width: usize,
    /// The rules as `--rules` reads them. `None` for a width without a result, and for a
    /// polynomial over GF(q).
    #[serde(skip)]
    pub rules: Option<String>,
    /// The characteristic polynomial, if the rules are linear.
    #[serde(skip)]
    pub polynomial: Option<String>,
    /// Only a realization, or a width without a result, has another verdict than yes.
    #[serde(skip)]
    pub maximal: Verdict,
    /// The period, if it is maximal.
    #[serde(skip)]
    pub period: Option<BigUint>,
    #[serde(flatten)]
    row: Row,
    /// Only `min-cost` has this column, and a width without a result has nothing in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) self_reading_cells: Option<Option<Vec<usize>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) notation: Option<String>,
}

to_json!(Find);

impl Find {
    pub(super) fn new(row: Row) -> Self {
        Self {
            width: row.width,
            rules: row.rules.text(),
            polynomial: row.polynomial.clone(),
            maximal: row.maximal,
            period: row.period.clone().map(|period| period.0),
            row,
            self_reading_cells: None,
            notation: None,
        }
    }

    /// From [`min_cost`](super::Search::min_cost): the cells of rule 150, or over GF(q) of (1,1,1).
    pub fn self_reading_cells(&self) -> Option<&[usize]> {
        self.self_reading_cells.as_ref()?.as_deref()
    }

    /// From a search for binary polynomials: the polynomial in the notation that was asked for.
    pub fn notation(&self) -> Option<&str> {
        self.notation.as_deref()
    }
}

impl Rules {
    /// As `--rules` reads them.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Hybrid { rule_string, .. } => rule_string.clone(),
            Self::Gfq { rules, .. } => Some(joined(
                rules.as_ref()?.iter().map(|rule| format!("({})", joined(rule, ","))),
                ",",
            )),
            Self::Nonlinear { rules } => Some(joined(rules, ",")),
        }
    }
}
