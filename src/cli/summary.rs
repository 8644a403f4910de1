//! The lines with which every command describes an automaton.

use mlca_generator::automaton::analysis::period_text;
use mlca_generator::design::value_name;

use super::output::Output;
use crate::api::parts::{Rules, Summary};
use crate::{BigUint, Boundary};

pub fn lines(output: &mut Output, summary: &Summary) {
    output.line("width", summary.width);
    output.line("polynomial", summary.polynomial.as_deref().unwrap_or(""));
    output.line("rules", &summary.rule_list);
    if let Rules::Binary { rule_string, boundary, inject, .. } = &summary.rules {
        output.line("rule string", rule_string.as_deref().unwrap_or(""));
        if *boundary != Boundary::Null {
            output.line("boundary", value_name(boundary));
        }
        output.line("injected", inject.join(", "));
    }
    output.line("maximal", format!("{}: {}", summary.maximal, summary.reason));
}

pub fn period(output: &mut Output, period: Option<&BigUint>) {
    output.line("period", period.map_or("unknown".to_owned(), period_text));
}
