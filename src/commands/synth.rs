//! `synth`: the automaton that a spec chooses.

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::design::{Need, Spec};
use mlca_generator::math::algebra::{Bits, Verdict};
use serde::Serialize;

use super::decimal::Decimal;
use super::summary::Summary;

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub summary: Summary,
    pub period: Option<Decimal>,
}

pub fn synth(spec: &Spec, progress: &dyn Progress) -> Result<Report> {
    let automaton = spec.choose_automaton(Need::Maximal, progress)?;
    let summary = Summary::new(&automaton, progress);
    Ok(Report { summary, period: seeded_period(spec, &automaton, progress)? })
}

/// The period from the spec's seed, which for a maximal automaton is that of any seed.
pub(super) fn seeded_period(
    spec: &Spec,
    automaton: &AnyAutomaton,
    progress: &dyn Progress,
) -> Result<Option<Decimal>> {
    let seed = match spec.seed(automaton) {
        Err(_) if spec.automaton.seed.is_none() => Bits::unit(automaton.bits(), 0),
        seed => seed?,
    };
    Ok(match automaton.maximality(progress).verdict {
        Verdict::Yes => Some(Decimal(automaton.full_period())),
        _ => automaton.orbit(&seed, progress).map(|orbit| Decimal(orbit.period)),
    })
}
