//! What a verification is asked to do, and what it found.

use std::fmt;
use std::time::Duration;

use mlca_base::error::Error;
use mlca_base::limits::DEFAULT_TOOL_TIME;
use mlca_netlist::{PortOptions, RtlInput};
use mlca_tools::SourceFile;
use num_bigint::BigUint;

use super::Mismatch;
use crate::fit::Technology;

/// How far a verification goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// Lockstep simulation only. It establishes no period.
    Quick,
    /// Also the period: walked up to 24 flip-flops, and proved above that.
    #[default]
    Standard,
    /// The period is walked, however long it is.
    Exhaustive,
}

/// What a pass rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// The RTL matched the model on random inputs.
    Sampled,
    /// The RTL was simulated around its whole cycle, until every flip-flop was back.
    Walked,
    /// From reset, the RTL's ports are the automaton's for every sequence of inputs.
    Proved,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug)]
pub struct Request {
    /// The usual top is the module that is named as the design is.
    pub rtl: RtlInput,
    pub ports: PortOptions,
    pub depth: Depth,
    /// Check the netlist that this technology gives, in place of the RTL.
    pub netlist: Option<Technology>,
    /// The length of the lockstep run, if not the default.
    pub clocks: Option<u64>,
    pub stimulus_seed: u64,
    pub time_limit: Duration,
}

impl Request {
    pub fn new(rtl: RtlInput, depth: Depth) -> Self {
        Self {
            rtl,
            ports: PortOptions::default(),
            depth,
            netlist: None,
            clocks: None,
            stimulus_seed: 1,
            time_limit: DEFAULT_TOOL_TIME,
        }
    }
}

#[derive(Debug, Default)]
pub struct Report {
    /// Every file that was read.
    pub sources: Vec<SourceFile>,
    /// Each check, and what it established.
    pub findings: Vec<(&'static str, String)>,
    pub clocks: u64,
    /// Set on a pass, and only then.
    pub evidence: Option<Evidence>,
    pub period: Option<BigUint>,
    /// The conditions under which a pass holds.
    pub assumes: Vec<String>,
    /// What a pass falls short of.
    pub not_shown: Vec<String>,
    pub mismatch: Option<Box<Mismatch>>,
    pub error: Option<Error>,
}
