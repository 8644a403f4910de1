//! The flags that describe a core, each also a key of a spec file. They are only the surface:
//! `source` and `role` resolve them into types.

use serde::Deserialize;

use super::values::{Factors, Text, number};
use super::{Enable, Kind, Language, Reset};
use crate::automaton::binary::Boundary;
use crate::automaton::prng::Mix;
use crate::notation::{PolyFormat, RulesFormat};

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Automaton"))]
pub struct AutomatonOptions {
    /// Synthesize from a polynomial: "x^8+x^4+x^3+x^2+1", 8,4,3,2,0 or 0x11D
    #[cfg_attr(feature = "cli", arg(long, value_name = "P"))]
    pub poly: Option<Text>,
    /// The notation of --poly
    #[cfg_attr(feature = "cli", arg(long, value_name = "FORMAT"))]
    pub poly_format: Option<PolyFormat>,
    /// A rule for each cell, cell 0 first: 90,150,90,150, or 0101 with 1 for rule 150
    #[cfg_attr(feature = "cli", arg(long, value_name = "R"))]
    pub rules: Option<Text>,
    /// The notation of --rules [default: list]
    #[cfg_attr(feature = "cli", arg(long, value_name = "FORMAT"))]
    pub rules_format: Option<RulesFormat>,
    /// Pick a maximal automaton of N cells with a balanced mix of rules 90 and 150
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    #[serde(default, deserialize_with = "number")]
    pub width: Option<usize>,
    /// With --width, pick the one with the fewest rule-150 cells
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub min_cost: Option<bool>,
    /// Reverse the order of the cells
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub mirror: Option<bool>,
    /// Work over GF(Q), for a prime Q to 251 [default: 2]
    #[cfg_attr(feature = "cli", arg(long, value_name = "Q"))]
    #[serde(default, deserialize_with = "number")]
    pub field: Option<u64>,
    /// What the end cells see [default: null]
    #[cfg_attr(feature = "cli", arg(long))]
    pub boundary: Option<Boundary>,
    /// Invert the rules of these cells
    #[cfg_attr(feature = "cli", arg(long, value_name = "I,J,..."))]
    pub complement: Option<Text>,
    /// Make these cells non-linear, with a default AND term or a function: 2,7 or "2=x0&x4^x6"
    #[cfg_attr(feature = "cli", arg(long, value_name = "J,..."))]
    pub inject: Option<Text>,
    /// Splice the lock-up state into the cycle, for a period of 2^n
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub complete: Option<bool>,
    /// Step from the lock-up state to the seed, and flag it on the port `lockup`
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub recover: Option<bool>,
    /// Add a port `rule` that chooses between 90 and 150 for each cell at run time
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub programmable: Option<bool>,
    /// The first state; cell i is bit i [default: 1, or the next value if 1 locks up]
    #[cfg_attr(feature = "cli", arg(long, value_name = "S"))]
    pub seed: Option<Text>,
    /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE", value_parser = Factors::from_flag))]
    pub factors: Option<Factors>,
    /// Stop a search after this long: --atpg, --reseed, or that for an automaton over GF(q) [default: 60 for the last]
    #[cfg_attr(feature = "cli", arg(long, value_name = "SECONDS"))]
    #[serde(default, deserialize_with = "number")]
    pub budget: Option<f64>,
    /// Accept an automaton that is not maximal
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub allow_non_maximal: Option<bool>,
    /// Accept an automaton whose maximality is unknown
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub allow_unproved: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Core"))]
pub struct CoreOptions {
    /// The name of the module and its files [default: the spec file's name]
    #[cfg_attr(feature = "cli", arg(long))]
    pub name: Option<String>,
    /// What the core does [default: generator]
    #[cfg_attr(feature = "cli", arg(long))]
    pub kind: Option<Kind>,
    /// The language of the RTL [default: verilog]
    #[cfg_attr(feature = "cli", arg(long))]
    pub lang: Option<Language>,
    /// The style of reset [default: sync]
    #[cfg_attr(feature = "cli", arg(long, value_name = "STYLE"))]
    pub reset: Option<Reset>,
    /// Add the ports `load` and `seed`, which set the state in one clock
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub load: Option<bool>,
    /// Add the ports `shift` and `scan_in`, which set the state one bit a clock
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub serial_seed: Option<bool>,
    /// Make the seed the parameter or generic SEED, so that each instance can have its own
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub seed_parameter: Option<bool>,
    /// How the enable is written [default: folded, unless the LUTs have no input to spare]
    #[cfg_attr(feature = "cli", arg(long, value_name = "STYLE"))]
    pub enable: Option<Enable>,
    /// The width of a compactor's port `data` [default: the number of cells]
    #[cfg_attr(feature = "cli", arg(long, value_name = "BITS"))]
    #[serde(default, deserialize_with = "number")]
    pub data_width: Option<usize>,
    /// Add a port `mask` to a compactor: where it is 1, that data bit counts as 0
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub mask: Option<bool>,
    /// Add a phase shifter with this many outputs
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    #[serde(default, deserialize_with = "number")]
    pub channels: Option<usize>,
    /// The fewest clocks between any two channels [default: 1024, or what the period allows]
    #[cfg_attr(feature = "cli", arg(long, value_name = "S"))]
    pub separation: Option<Text>,
    /// Your own cells for each channel, to be certified: (0,5,9),(1,4)
    #[cfg_attr(feature = "cli", arg(long, value_name = "LISTS"))]
    pub taps: Option<Text>,
    /// The width of a PRNG's port `out` [default: 32, or what the cells allow]
    #[cfg_attr(feature = "cli", arg(long, value_name = "BITS"))]
    #[serde(default, deserialize_with = "number")]
    pub out_bits: Option<usize>,
    /// The cells left out between the sites of a PRNG's outputs [default: 1]
    #[cfg_attr(feature = "cli", arg(long, value_name = "CELLS"))]
    #[serde(default, deserialize_with = "number")]
    pub spacing: Option<usize>,
    /// A PRNG's output stage. Use `strong` for new designs [default: nonlinear]
    #[cfg_attr(feature = "cli", arg(long))]
    pub mix: Option<Mix>,
    /// Write K cores, NAME_0 and on, that run on disjoint stretches of one cycle
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    #[serde(default, deserialize_with = "number")]
    pub streams: Option<usize>,
    /// Add assertions to SystemVerilog
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub assertions: Option<bool>,
    /// Also write a self-checking test bench, NAME_tb
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub testbench: Option<bool>,
    /// Also write a C model for firmware, NAME.h
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub c_header: Option<bool>,
    /// Also write the C model and a SystemVerilog checker on it, NAME_checker, to bind to an instance
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub dpi: Option<bool>,
    /// Also write a FuseSoC core file, NAME.core
    #[cfg_attr(feature = "cli", arg(long, switch = true))]
    pub fusesoc: Option<bool>,
    /// Start the RTL with this `timescale, for designs whose other files have one
    #[cfg_attr(feature = "cli", arg(long, value_name = "1ns/1ps"))]
    pub timescale: Option<String>,
}

/// A flag that also takes `=false`, to override a spec file.
#[cfg(feature = "cli")]
trait Switch {
    fn switch(self, _: bool) -> Self;
}

#[cfg(feature = "cli")]
impl Switch for clap::Arg {
    fn switch(self, _: bool) -> Self {
        let optional_value =
            self.num_args(0..=1).require_equals(true).default_missing_value("true");
        optional_value.value_name("false").hide_possible_values(true)
    }
}

pub(super) fn is_set(switch: Option<bool>) -> bool {
    switch == Some(true)
}
