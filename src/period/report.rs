//! What `period` is asked, and what it found.

use std::time::Duration;

use indexmap::IndexMap;
use mlca_base::error::Error;
use mlca_base::limits::DEFAULT_TOOL_TIME;
use mlca_base::text::as_text;
use mlca_generator::automaton::binary::{Boundary, Class};
use mlca_generator::design::Reset;
use mlca_generator::math::algebra::{FactorTable, Verdict};
use mlca_netlist::{PortOptions, RtlInput};
use mlca_tools::SourceFile;
use num_bigint::BigUint;
use serde::Serialize;

use crate::verify::Evidence;

#[derive(Clone, Debug)]
pub struct Request {
    pub rtl: RtlInput,
    pub ports: PortOptions,
    /// The first value of flip-flops that have neither a reset nor an initial value.
    pub power_up: Option<bool>,
    pub factors: FactorTable,
    /// For the walks of non-linear machines.
    pub budget: Option<Duration>,
    pub time_limit: Duration,
}

impl Request {
    pub fn new(rtl: RtlInput) -> Self {
        let (ports, factors) = Default::default();
        Self { rtl, ports, power_up: None, factors, budget: None, time_limit: DEFAULT_TOOL_TIME }
    }
}

/// Each field is filled in when it is known, so a failure leaves what came before it.
#[derive(Debug, Default, Serialize)]
pub struct Findings {
    pub top: Option<String>,
    #[serde(serialize_with = "as_text")]
    pub period: Option<BigUint>,
    #[serde(serialize_with = "as_text")]
    pub tail: Option<BigUint>,
    pub state_bits: Option<usize>,
    pub maximal: Option<Verdict>,
    #[serde(serialize_with = "as_text")]
    pub class: Option<Class>,
    pub polynomial: Option<String>,
    pub rules: Option<Vec<u8>>,
    #[serde(serialize_with = "as_text")]
    pub evidence: Option<Evidence>,
    /// The period over the number of states. It is 0 if that is too small for a float.
    pub fraction: Option<f64>,
    #[serde(serialize_with = "as_text")]
    pub output_period: Option<BigUint>,
    pub outputs: Vec<OutputReport>,
    pub parts: Vec<PartReport>,
    pub clock: Option<String>,
    /// Each reset with the level at which it acts.
    pub resets: IndexMap<String, u8>,
    /// The value of each other input.
    pub ties: IndexMap<String, String>,
    /// All the assumptions as sentences, each under a label.
    #[serde(skip)]
    pub assumptions: Vec<(&'static str, String)>,
    /// Flip-flops that the state depends on, and that are proved to be constant or copies.
    pub settled: Vec<String>,
    /// Those of the lockstep run.
    pub clocks: u64,
    /// Whether Verilator could read only what slang made of the source.
    #[serde(skip)]
    pub is_translated: bool,
    /// Whether it instantiates cells of the Liberty library.
    #[serde(skip)]
    pub has_cells: bool,
    #[serde(skip)]
    pub reset_style: Reset,
    #[serde(skip)]
    pub sources: Vec<SourceFile>,
    #[serde(skip)]
    pub error: Option<Error>,
}

#[derive(Debug, Serialize)]
pub struct OutputReport {
    pub name: String,
    #[serde(serialize_with = "as_text")]
    pub period: Option<BigUint>,
}

/// A group of state bits that reads no other.
#[derive(Debug, Serialize)]
pub struct PartReport {
    /// In a state's value, the first has the lowest bits.
    pub registers: Vec<String>,
    pub state_bits: usize,
    /// Those of the state's bits that nothing feeds back from.
    pub spare_bits: Vec<String>,
    #[serde(flatten)]
    pub variant: Variant,
    #[serde(serialize_with = "mlca_base::text::always_as_text")]
    pub class: Class,
    pub factors: Option<String>,
    pub start: String,
    #[serde(serialize_with = "as_text")]
    pub period: Option<BigUint>,
    #[serde(serialize_with = "as_text")]
    pub tail: Option<BigUint>,
    pub maximal: Verdict,
    pub reason: String,
    /// A few of the states that never change. `None` if the search gave up.
    pub lockup_states: Option<Vec<String>>,
    pub has_more_lockup_states: bool,
    pub exceptions: Vec<Exception>,
    pub nearest: Vec<Variant>,
    /// The start as the rules number the cells, unless it is a lock-up state.
    #[serde(skip)]
    pub seed: Option<String>,
}

/// A machine's structure, as found or as suggested.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Variant {
    pub structure: String,
    /// det(xI - T) of one clock.
    pub polynomial: Option<String>,
    pub rules: Option<Vec<u8>>,
    pub boundary: Option<Boundary>,
    pub taps: Option<Vec<usize>>,
    pub mask: Option<String>,
    pub steps_per_clock: Option<usize>,
    pub shifts: Option<[i32; 3]>,
}

/// A state in which the machine departs from its matrix.
#[derive(Debug, Serialize)]
pub struct Exception {
    pub state: String,
    pub next: String,
}
