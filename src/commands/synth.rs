//! `synth`: the automaton that a spec chooses.

use serde::Serialize;

use super::decimal::Decimal;
use super::summary::Summary;
use crate::automaton::any::AnyAutomaton;
use crate::design::{Need, Spec};
use crate::error::Result;
use crate::math::algebra::{Bits, Verdict};
use crate::progress::Progress;

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub summary: Summary,
    pub period: Option<Decimal>,
}

pub fn synth(spec: &Spec, progress: &dyn Progress) -> Result<Report> {
    let subject = spec.subject(Need::Maximal, progress)?;
    let summary = Summary::new(&subject, progress);
    Ok(Report { summary, period: seeded_period(spec, &subject, progress)? })
}

/// The period from the spec's seed, which for a maximal automaton is that of any seed.
pub(super) fn seeded_period(
    spec: &Spec,
    subject: &AnyAutomaton,
    progress: &dyn Progress,
) -> Result<Option<Decimal>> {
    let seed = match spec.seed(subject) {
        Err(_) if spec.automaton.seed.is_none() => Bits::unit(subject.bits(), 0),
        seed => seed?,
    };
    Ok(match subject.maximality(progress).verdict {
        Verdict::Yes => Some(Decimal(subject.full_period())),
        _ => subject.orbit(&seed, progress).map(|orbit| Decimal(orbit.period)),
    })
}
