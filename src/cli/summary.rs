//! The keys that every command uses to describe an automaton.

use num_bigint::BigUint;

use super::output::Output;
use crate::automaton::analysis::period_text;
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::{Automaton, Boundary};
use crate::design::{Spec, value_name};
use crate::error::Result;
use crate::math::algebra::{Bits, Verdict};
use crate::notation::joined;
use crate::progress::Progress;

pub fn describe(output: &mut Output, subject: &AnyAutomaton, progress: &dyn Progress) {
    output.field("width", subject.cells()).key("field", subject.q());
    output
        .field("polynomial", subject.polynomial_text())
        .line("rules", subject.rule_texts().join(","));
    match subject {
        AnyAutomaton::Binary(analysis) => binary_rules(output, analysis.automaton()),
        AnyAutomaton::Gfq(analysis) => _ = output.key("rules", &analysis.automaton.rules),
    }
    let maximality = subject.maximality(progress);
    output.key("maximal", maximality.verdict).key("reason", &maximality.reason);
    output.line("maximal", format!("{}: {}", maximality.verdict, maximality.reason));
}

fn binary_rules(output: &mut Output, automaton: &Automaton) {
    output.key("rules", automaton.rules());
    output.field("rule_string", automaton.hybrid_mask().map(|mask| mask.bit_string()));
    output.key("boundary", automaton.boundary());
    if automaton.boundary() != Boundary::Null {
        output.line("boundary", value_name(&automaton.boundary()));
    }
    if !automaton.injections().is_empty() {
        let injections: Vec<_> = automaton.injections().iter().map(ToString::to_string).collect();
        output.line("injected", joined(&injections, ", ")).key("inject", injections);
    }
}

pub fn period(output: &mut Output, period: Option<&BigUint>) {
    output.key("period", period.map(ToString::to_string));
    output.line("period", period.map_or("unknown".to_owned(), period_text));
}

/// The period from the spec's seed, which for a maximal automaton is that of any seed.
pub fn seeded_period(
    spec: &Spec,
    subject: &AnyAutomaton,
    progress: &dyn Progress,
) -> Result<Option<BigUint>> {
    let seed = match spec.seed(subject) {
        Err(_) if spec.automaton.seed.is_none() => Bits::unit(subject.bits(), 0),
        seed => seed?,
    };
    Ok(match subject.maximality(progress).verdict {
        Verdict::Yes => Some(subject.full_period()),
        _ => subject.orbit(&seed, progress).map(|orbit| orbit.period),
    })
}
