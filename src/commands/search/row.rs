//! One find, with the keys of `synth`.

use mlca_base::text::joined;
use mlca_generator::automaton::binary::Automaton;
use mlca_generator::automaton::gfq::FieldAutomaton;
use mlca_generator::automaton::search::polynomial_of;
use mlca_generator::math::algebra::{Bits, Verdict, all_ones};
use serde::Serialize;

use crate::commands::decimal::Decimal;

#[derive(Serialize)]
pub struct Row {
    pub width: usize,
    pub polynomial: Option<String>,
    #[serde(flatten)]
    pub rules: Rules,
    pub maximal: Verdict,
    pub period: Option<Decimal>,
}

/// A row without an automaton keeps the columns of its kind.
#[derive(Serialize)]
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
        let (width, field) = (automaton.width(), automaton.field);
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
