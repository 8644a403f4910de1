//! The keys with which every command describes an automaton.

use mlca_base::progress::Progress;
use mlca_generator::automaton::analysis::Reason;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::binary::Boundary;
use mlca_generator::math::algebra::Verdict;
use serde::Serialize;

#[derive(Serialize)]
pub struct Summary {
    pub width: usize,
    pub field: u8,
    pub polynomial: Option<String>,
    #[serde(flatten)]
    pub rules: Rules,
    #[serde(skip)]
    pub rule_list: String,
    pub maximal: Verdict,
    pub reason: Reason,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Rules {
    Binary {
        rules: Vec<u8>,
        rule_string: Option<String>,
        boundary: Boundary,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        inject: Vec<String>,
    },
    Gfq {
        rules: Vec<[u8; 3]>,
    },
}

impl Summary {
    pub fn new(automaton: &AnyAutomaton, progress: &dyn Progress) -> Self {
        let rules = match automaton {
            AnyAutomaton::Binary(analysis) => {
                let automaton = analysis.automaton();
                Rules::Binary {
                    rules: automaton.rules().to_vec(),
                    rule_string: automaton.hybrid_mask().map(|mask| mask.bit_string()),
                    boundary: automaton.boundary(),
                    inject: automaton.injections().iter().map(ToString::to_string).collect(),
                }
            }
            AnyAutomaton::Gfq(analysis) => Rules::Gfq { rules: analysis.automaton.rules.clone() },
        };
        let maximality = automaton.maximality(progress);
        Self {
            width: automaton.cells(),
            field: automaton.q(),
            polynomial: automaton.polynomial_text(),
            rules,
            rule_list: automaton.rule_list(),
            maximal: maximality.verdict,
            reason: maximality.reason,
        }
    }
}
