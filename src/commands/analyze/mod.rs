//! `analyze`: the properties of any automaton.

pub mod properties;
pub mod quality;
pub mod unrealized;

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::search::strategy::{Hop, p_configurations};
use mlca_generator::design::{Design, Kind, Need, Spec};
use properties::Properties;
use quality::Measurements;
use serde::Serialize;

use super::decimal::Decimal;
use super::summary::Summary;
use super::synth;

pub struct Request {
    pub spec: Spec,
    /// Count the period state by state.
    pub walk: bool,
    pub matrix: bool,
    pub p_configurations: bool,
    /// Measure the outputs, even if there is no output stage or injection to call for it.
    pub quality: bool,
    pub samples: Option<u64>,
}

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub automaton: synth::Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub walked: Option<Decimal>,
    #[serde(flatten)]
    pub properties: Properties,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_configurations: Option<Vec<Hop>>,
    #[serde(flatten)]
    pub quality: Option<Measurements>,
}

/// `on_design` sees the core whose outputs are measured, if there is one.
pub fn analyze(
    request: &Request,
    on_design: &dyn Fn(&Design),
    progress: &dyn Progress,
) -> Result<Report> {
    let spec = &request.spec;
    let has_stage =
        spec.core.kind.unwrap_or_default().always_has_stage() || spec.core.channels.is_some();
    let is_measured = request.quality
        || request.samples.is_some()
        || has_stage
        || spec.automaton.inject.is_some();
    let design =
        is_measured.then(|| spec.model(Kind::Generator, Need::Any, progress)).transpose()?;
    let mut automaton = match design.as_ref().inspect(|design| on_design(design)) {
        Some(design) => design.automaton.clone(),
        None => spec.choose_automaton(Need::Any, progress)?,
    };
    let seed = request.walk.then(|| spec.seed(&automaton)).transpose()?;
    let walk = |seed| match &mut automaton {
        AnyAutomaton::Binary(analysis) => analysis.walk(&seed, progress),
        AnyAutomaton::Gfq(analysis) => analysis.walk(&seed, progress),
    };
    let walked = seed.map(walk).transpose()?.map(|period| Decimal(period.into()));
    let summary = Summary::new(&automaton, progress);
    let period = match &walked {
        Some(_) => walked.clone(),
        None => synth::seeded_period(spec, &automaton, progress)?,
    };
    let hops = || match &automaton {
        AnyAutomaton::Binary(analysis) => p_configurations(analysis.automaton()),
        AnyAutomaton::Gfq(_) => Err(Error::input("p-configurations are binary", "drop --field")),
    };
    Ok(Report {
        automaton: synth::Report { summary, period },
        walked,
        properties: Properties::new(&automaton, request.matrix, progress)?,
        p_configurations: request.p_configurations.then(hops).transpose()?,
        quality: design.map(|design| Measurements::new(&design, request.samples)).transpose()?,
    })
}
