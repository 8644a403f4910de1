//! The circuit under test, as `grade` and `bist` read and describe it.

use std::time::Duration;

use serde::Serialize;

use super::remark::{OnRemark, Remark};
use crate::bist::Circuit;
use crate::error::{Error, Result};
use crate::limits::MAX_PATTERNS_LOG2;
use crate::netlist::RtlInput;

pub struct CircuitFiles {
    pub rtl: RtlInput,
    /// For each tool.
    pub time_limit: Duration,
}

impl CircuitFiles {
    pub fn read(&self, on_remark: OnRemark) -> Result<Circuit> {
        let circuit = Circuit::read(&self.rtl, self.time_limit)?;
        if circuit.source.is_none() && self.rtl.top.as_ref().is_some_and(|top| *top != circuit.name)
        {
            on_remark(Remark::UnusedFlag { flag: "--top", why: "a .bench file has no modules" });
        }
        if circuit.source.is_none()
            && (self.rtl.has_verilog_options() || self.rtl.liberty.is_some())
        {
            let flag = "-I, -D, --param, --slang or --liberty";
            on_remark(Remark::UnusedFlag { flag, why: "a .bench file is read as it is" });
        }
        Ok(circuit)
    }
}

/// A number of patterns that is within the limits.
#[derive(Clone, Copy)]
pub struct PatternCount(u64);

impl PatternCount {
    pub const USUAL: Self = Self(10_000);

    pub fn new(count: u64) -> Result<Self> {
        if (1..=1 << MAX_PATTERNS_LOG2).contains(&count) {
            return Ok(Self(count));
        }
        let cause = format!("--patterns is limited to 1 to 2^{MAX_PATTERNS_LOG2}");
        Err(Error::input(cause, "choose a number in that range"))
    }

    pub fn get(self) -> u64 {
        self.0
    }
}

/// Each flip-flop is scanned, so it counts as an input and as an output too.
#[derive(Serialize)]
pub struct CircuitSummary {
    #[serde(rename = "circuit")]
    pub name: String,
    pub inputs: usize,
    pub outputs: usize,
    pub flip_flops: usize,
    pub gates: usize,
}

impl CircuitSummary {
    pub fn new(circuit: &Circuit) -> Self {
        Self {
            name: circuit.name.clone(),
            inputs: circuit.inputs,
            outputs: circuit.outputs,
            flip_flops: circuit.flip_flops.len(),
            gates: circuit.gate_count(),
        }
    }
}
