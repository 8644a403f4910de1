//! The keys that every command uses to describe an automaton.

use num_bigint::BigUint;

use super::output::Output;
use crate::algebra::Verdict;
use crate::analysis::{Analysis, period_text};
use crate::ca::Boundary;
use crate::error::Result;
use crate::progress::Progress;
use crate::spec::{Spec, value_name};
use crate::text::joined;

pub fn describe(output: &mut Output, analysis: &Analysis, progress: &dyn Progress) {
    let (automaton, maximality) = (analysis.automaton(), analysis.maximality(progress));
    output.field("width", automaton.width());
    output.field("polynomial", analysis.polynomial().map(ToString::to_string));
    output.field("rules", automaton.rules());
    output.field("rule_string", automaton.hybrid_mask().map(|mask| mask.bit_string()));
    output.key("boundary", automaton.boundary());
    if automaton.boundary() != Boundary::Null {
        output.line("boundary", value_name(&automaton.boundary()));
    }
    if !automaton.injections().is_empty() {
        let injections: Vec<_> = automaton.injections().iter().map(ToString::to_string).collect();
        output.line("injected", joined(&injections, ", ")).key("inject", injections);
    }
    output.key("maximal", maximality.verdict).key("reason", &maximality.reason);
    output.line("maximal", format!("{}: {}", maximality.verdict, maximality.reason));
}

pub fn period(output: &mut Output, period: Option<&BigUint>) {
    output.key("period", period.map(ToString::to_string));
    output.line("period", period.map_or("unknown".to_owned(), period_text));
}

/// The period from the spec's seed, which for a maximal automaton is that of any seed.
pub fn seeded_period(
    spec: &Spec,
    analysis: &Analysis,
    progress: &dyn Progress,
) -> Result<Option<BigUint>> {
    let seed = match spec.seed(analysis.automaton()) {
        Err(_) if spec.automaton.seed.is_none() => {
            crate::algebra::Bits::unit(analysis.automaton().width(), 0)
        }
        seed => seed?,
    };
    Ok(match analysis.maximality(progress).verdict {
        Verdict::Yes => Some(analysis.full_period()),
        _ => analysis.orbit(&seed, progress).map(|orbit| orbit.period),
    })
}
