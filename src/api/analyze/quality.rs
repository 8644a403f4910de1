//! The linear complexity and correlation of a core's outputs.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_QUALITY_SAMPLES;
use mlca_generator::automaton::prng;
use mlca_generator::design::Design;
use serde::Serialize;

use crate::api::outcome::report;

const USUAL_SAMPLES: u64 = 1 << 14;
/// Bounds the memory for the samples of all outputs together.
const MAX_TOTAL_BITS: u64 = 1 << 32;

/// The linear complexity and correlation of a core's outputs.
#[derive(Serialize)]
pub struct Quality {
    pub(crate) measured_port: &'static str,
    pub(crate) samples: usize,
    pub(crate) linear_complexity: Vec<usize>,
    pub(crate) linear_complexity_is_lower_bound: Vec<bool>,
    pub(crate) correlation: Vec<f64>,
    pub(crate) lagged_correlation: Vec<Lagged>,
    /// The same before rounding.
    #[serde(skip)]
    pub(crate) exact: prng::Quality,
}

#[derive(Serialize)]
pub struct Lagged {
    pub correlation: f64,
    pub lag: isize,
}

report!(Quality);

impl Quality {
    /// The port that was measured: `out`, `channels` or `state`.
    pub fn port(&self) -> &str {
        self.measured_port
    }

    /// The clocks that it was measured over.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// For each bit, the length of the shortest LFSR that gives its samples.
    pub fn linear_complexity(&self) -> &[usize] {
        &self.linear_complexity
    }

    /// For each of those, whether the samples are too few to show more.
    pub fn is_lower_bound(&self) -> &[bool] {
        &self.linear_complexity_is_lower_bound
    }

    /// For each bit and the next, in the same clock: from -1 to 1.
    pub fn correlation(&self) -> &[f64] {
        &self.exact.correlation
    }

    /// The same at the lag where it is strongest, with that lag.
    pub fn lagged_correlation(&self) -> &[(f64, isize)] {
        &self.exact.lagged
    }

    pub(super) fn new(design: &Design, samples: Option<u64>) -> Result<Self> {
        let (measured_port, stage) = design.observed();
        let samples = samples.unwrap_or(USUAL_SAMPLES);
        let most = MAX_QUALITY_SAMPLES.min(MAX_TOTAL_BITS / stage.bits.len() as u64);
        if !(1..=most).contains(&samples) {
            let cause = format!("--samples is limited to 1 to {most} here");
            return Err(Error::input(cause, "choose a number in that range"));
        }
        let exact =
            prng::Quality::measure(&design.automaton, &stage, &design.origin(), samples as usize);
        let rounded = |value: f64| (value * 1e4).round() / 1e4;
        let complexity = &exact.linear_complexity;
        let lagged = |&(value, lag): &_| Lagged { correlation: rounded(value), lag };
        Ok(Self {
            measured_port,
            samples: exact.samples,
            linear_complexity: complexity.clone(),
            linear_complexity_is_lower_bound: complexity
                .iter()
                .map(|&value| exact.is_lower_bound(value))
                .collect(),
            correlation: exact.correlation.iter().copied().map(rounded).collect(),
            lagged_correlation: exact.lagged.iter().map(lagged).collect(),
            exact,
        })
    }
}
