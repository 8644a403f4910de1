//! The properties of any automaton.

pub mod properties;
mod quality;
pub mod unrealized;

use mlca_base::error::{Error, Result};
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::search::strategy::{Hop, p_configurations};
use mlca_generator::design::{self, Kind, Need};
use mlca_generator::math::algebra::Verdict;
use num_bigint::BigUint;
use properties::Properties;
pub use quality::Quality;
use serde::Serialize;
use unrealized::{Unrealized, analyze_unrealized};

use super::Spec;
use super::decimal::Decimal;
use super::outcome::report;
use super::summary::Summary;
use super::synth::{Synthesis, seeded_period};
use super::watch::Watch;

/// An automaton to study, maximal or not, with the options of `mlca analyze`.
///
/// ```
/// // Each cell of a linear automaton obeys its polynomial, so 16 bits of state give it away.
/// let spec = mlca::Spec::builder().width(16).build();
/// let analysis = mlca::AnalyzeRequest::new(&spec).walk(true).quality(true).run()?;
/// assert_eq!(analysis.period(), Some(&65535u32.into()));
/// assert_eq!(analysis.quality().unwrap().linear_complexity(), [16; 16]);
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AnalyzeRequest {
    spec: Spec,
    walk: bool,
    matrix: bool,
    p_configurations: bool,
    quality: bool,
    samples: Option<u64>,
}

/// What an [`AnalyzeRequest`] found. Its JSON also has the factors, the fixed points, the cycles
/// and each cell's function.
#[derive(Serialize)]
pub struct Analysis(pub(crate) Subject);

#[derive(Serialize)]
#[serde(untagged)]
pub enum Subject {
    Automaton(Box<Realized>),
    Polynomial(Box<Unrealized>),
}

#[derive(Serialize)]
pub struct Realized {
    #[serde(flatten)]
    pub automaton: Synthesis,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub walked: Option<Decimal>,
    #[serde(flatten)]
    pub properties: Properties,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_configurations: Option<Vec<Hop>>,
    #[serde(flatten)]
    pub quality: Option<Quality>,
}

report!(Analysis);

impl Analysis {
    /// Whether one cycle covers every state but the lock-up state.
    pub fn maximal(&self) -> Verdict {
        self.realized().map_or(Verdict::No, |found| found.automaton.maximal())
    }

    /// The period from the seed, if it is known. For a polynomial that no automaton has, the
    /// longest of its LFSR.
    pub fn period(&self) -> Option<&BigUint> {
        match &self.0 {
            Subject::Automaton(found) => found.automaton.period(),
            Subject::Polynomial(found) => found.period.as_ref().map(|period| &period.0),
        }
    }

    /// Whether every state has just one predecessor.
    pub fn is_reversible(&self) -> bool {
        match &self.0 {
            Subject::Automaton(found) => found.properties.reversible,
            Subject::Polynomial(found) => found.reversible,
        }
    }

    /// The rows of the transition matrix, if it was asked for.
    pub fn matrix(&self) -> Option<&[String]> {
        self.realized()?.properties.matrix.as_deref()
    }

    /// The measurements of the outputs, if they were taken.
    pub fn quality(&self) -> Option<&Quality> {
        self.realized()?.quality.as_ref()
    }

    fn realized(&self) -> Option<&Realized> {
        match &self.0 {
            Subject::Automaton(found) => Some(found),
            Subject::Polynomial(_) => None,
        }
    }
}

impl AnalyzeRequest {
    /// Its structure and cycles. The outputs of a PRNG, a phase shifter or an injection are also
    /// measured.
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            walk: false,
            matrix: false,
            p_configurations: false,
            quality: false,
            samples: None,
        }
    }

    /// Counts the period in the model, state by state.
    pub fn walk(mut self, is_on: bool) -> Self {
        self.walk = is_on;
        self
    }

    /// Adds the matrix and the inversion vector of linear or complemented rules.
    pub fn matrix(mut self, is_on: bool) -> Self {
        self.matrix = is_on;
        self
    }

    /// Adds the p-configuration sequence of CA(90') or CA(150').
    pub fn p_configurations(mut self, is_on: bool) -> Self {
        self.p_configurations = is_on;
        self
    }

    /// Measures the outputs of any core.
    pub fn quality(mut self, is_on: bool) -> Self {
        self.quality = is_on;
        self
    }

    /// Measures them over so many clocks, and not 2^14.
    pub fn samples(mut self, clocks: u64) -> Self {
        self.samples = Some(clocks);
        self
    }

    /// Analyzes it.
    pub fn run(&self) -> Result<Analysis> {
        let spec = self.spec.loaded()?;
        let wants_quality = self.quality
            || self.samples.is_some()
            || self.spec.overlay_shapes_a_stage()
            || spec.core.kind.unwrap_or_default().always_has_stage()
            || spec.core.channels.is_some();
        let needs_cells = wants_quality || self.walk || self.matrix || self.p_configurations;
        if !needs_cells && let Some(found) = analyze_unrealized(&spec)? {
            return Ok(Analysis(Subject::Polynomial(Box::new(found))));
        }
        let mut measured = None;
        if wants_quality || spec.automaton.inject.is_some() {
            measured = Some(self.spec.observed_design(Kind::Generator)?);
        }
        Ok(Analysis(Subject::Automaton(Box::new(self.analyze(&spec, measured)?))))
    }

    fn analyze(&self, spec: &design::Spec, measured: Option<design::Design>) -> Result<Realized> {
        let progress = &Watch::current();
        let mut automaton = match &measured {
            Some(design) => design.automaton.clone(),
            None => spec.choose_automaton(Need::Any, progress)?,
        };
        let mut walked = None;
        if self.walk {
            let seed = spec.seed(&automaton)?;
            let period = match &mut automaton {
                AnyAutomaton::Binary(analysis) => analysis.walk(&seed, progress)?,
                AnyAutomaton::Gfq(analysis) => analysis.walk(&seed, progress)?,
            };
            walked = Some(Decimal(period.into()));
        }
        let summary = Summary::new(&automaton, progress);
        let period = match &walked {
            Some(_) => walked.clone(),
            None => seeded_period(spec, &automaton, progress)?,
        };
        let hops = || match &automaton {
            AnyAutomaton::Binary(analysis) => p_configurations(analysis.automaton()),
            AnyAutomaton::Gfq(_) => {
                Err(Error::input("p-configurations are binary", "drop --field"))
            }
        };
        Ok(Realized {
            automaton: Synthesis { summary, period },
            walked,
            properties: Properties::new(&automaton, self.matrix, progress)?,
            p_configurations: self.p_configurations.then(hops).transpose()?,
            quality: measured.map(|design| Quality::new(&design, self.samples)).transpose()?,
        })
    }
}
