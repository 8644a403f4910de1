//! The linear complexity and correlation of a core's outputs.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_QUALITY_SAMPLES;
use mlca_generator::automaton::prng::Quality;
use mlca_generator::design::Design;
use serde::Serialize;

const USUAL_SAMPLES: u64 = 1 << 14;
/// Bounds the memory for the samples of all outputs together.
const MAX_TOTAL_BITS: u64 = 1 << 32;

#[derive(Serialize)]
pub struct Measurements {
    pub measured_port: &'static str,
    pub samples: usize,
    pub linear_complexity: Vec<usize>,
    pub linear_complexity_is_lower_bound: Vec<bool>,
    pub correlation: Vec<f64>,
    pub lagged_correlation: Vec<Lagged>,
    /// The same before rounding.
    #[serde(skip)]
    pub exact: Quality,
}

#[derive(Serialize)]
pub struct Lagged {
    pub correlation: f64,
    pub lag: isize,
}

impl Measurements {
    pub fn new(design: &Design, samples: Option<u64>) -> Result<Self> {
        let ((measured_port, stage), samples) =
            (design.observed(), samples.unwrap_or(USUAL_SAMPLES));
        let most = MAX_QUALITY_SAMPLES.min(MAX_TOTAL_BITS / stage.bits.len() as u64);
        if !(1..=most).contains(&samples) {
            let cause = format!("--samples is limited to 1 to {most} here");
            return Err(Error::input(cause, "choose a number in that range"));
        }
        let exact = Quality::measure(&design.automaton, &stage, &design.origin(), samples as usize);
        let (rounded, complexity) =
            (|value: f64| (value * 1e4).round() / 1e4, &exact.linear_complexity);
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
