//! The flags that describe a core. Each is also a key of a spec file.

use std::path::PathBuf;
use std::str::FromStr;

use clap::{Arg, Args, ValueEnum};
use serde::{Deserialize, Deserializer, Serialize};

use crate::automaton::binary::Boundary;
use crate::automaton::prng::Mix;
use crate::notation::PolyFormat;

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize)]
#[command(next_help_heading = "Automaton")]
pub struct AutomatonOptions {
    /// Synthesize from a polynomial: "x^8+x^4+x^3+x^2+1", 8,4,3,2,0 or 0x11D
    #[arg(long, value_name = "P")]
    pub poly: Option<Text>,
    /// The notation of --poly
    #[arg(long, value_name = "FORMAT")]
    pub poly_format: Option<PolyFormat>,
    /// A rule for each cell, cell 0 first: 90,150,90,150, or 0101 with 1 for rule 150
    #[arg(long, value_name = "R")]
    pub rules: Option<Text>,
    /// Pick a maximal automaton of N cells with a balanced mix of rules 90 and 150
    #[arg(long, value_name = "N")]
    #[serde(default, deserialize_with = "number")]
    pub width: Option<usize>,
    /// With --width, pick the one with the fewest rule-150 cells
    #[arg(long, switch = true)]
    pub min_cost: Option<bool>,
    /// Reverse the order of the cells
    #[arg(long, switch = true)]
    pub mirror: Option<bool>,
    /// Work over GF(Q), for a prime Q to 251 [default: 2]
    #[arg(long, value_name = "Q")]
    #[serde(default, deserialize_with = "number")]
    pub field: Option<u64>,
    /// What the end cells see [default: null]
    #[arg(long)]
    pub boundary: Option<Boundary>,
    /// Invert the rules of these cells
    #[arg(long, value_name = "I,J,...")]
    pub complement: Option<Text>,
    /// Make these cells non-linear, with a default AND term or a function: 2,7 or "2=x0&x4^x6"
    #[arg(long, value_name = "J,...")]
    pub inject: Option<Text>,
    /// Splice the lock-up state into the cycle, for a period of 2^n
    #[arg(long, switch = true)]
    pub complete: Option<bool>,
    /// Step from the lock-up state to the seed, and flag it on the port `lockup`
    #[arg(long, switch = true)]
    pub recover: Option<bool>,
    /// Add a port `rule` that chooses between 90 and 150 for each cell at run time
    #[arg(long, switch = true)]
    pub programmable: Option<bool>,
    /// The first state; cell i is bit i [default: 1, or the next value if 1 locks up]
    #[arg(long, value_name = "S")]
    pub seed: Option<Text>,
    /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`
    #[arg(long, value_name = "FILE", value_parser = factor_file)]
    pub factors: Option<Factors>,
    /// Give up the search for an automaton over GF(q) after this long [default: 60]
    #[arg(long, value_name = "SECONDS")]
    #[serde(default, deserialize_with = "number")]
    pub budget: Option<f64>,
    /// Accept an automaton that is not maximal
    #[arg(long, switch = true)]
    pub allow_non_maximal: Option<bool>,
    /// Accept an automaton whose maximality is unknown
    #[arg(long, switch = true)]
    pub allow_unproved: Option<bool>,
}

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize)]
#[command(next_help_heading = "Core")]
pub struct CoreOptions {
    /// The name of the module and its files [default: the spec file's name]
    #[arg(long)]
    pub name: Option<String>,
    /// What the core does [default: generator]
    #[arg(long)]
    pub kind: Option<Kind>,
    /// The language of the RTL [default: verilog]
    #[arg(long)]
    pub lang: Option<Language>,
    /// The style of reset [default: sync]
    #[arg(long, value_name = "STYLE")]
    pub reset: Option<Reset>,
    /// Add the ports `load` and `seed`, which set the state in one clock
    #[arg(long, switch = true)]
    pub load: Option<bool>,
    /// Add the ports `shift` and `scan_in`, which set the state one bit a clock
    #[arg(long, switch = true)]
    pub serial_seed: Option<bool>,
    /// How the enable is written [default: folded, unless the LUTs have no input to spare]
    #[arg(long, value_name = "STYLE")]
    pub enable: Option<Enable>,
    /// The width of a compactor's port `data` [default: the number of cells]
    #[arg(long, value_name = "BITS")]
    #[serde(default, deserialize_with = "number")]
    pub data_width: Option<usize>,
    /// Add a port `mask` to a compactor: where it is 1, that data bit counts as 0
    #[arg(long, switch = true)]
    pub mask: Option<bool>,
    /// Add a phase shifter with this many outputs
    #[arg(long, value_name = "K")]
    #[serde(default, deserialize_with = "number")]
    pub channels: Option<usize>,
    /// The fewest clocks between any two channels [default: 1024, or what the period allows]
    #[arg(long, value_name = "S")]
    pub separation: Option<Text>,
    /// Your own cells for each channel, to be certified: (0,5,9),(1,4)
    #[arg(long, value_name = "LISTS")]
    pub taps: Option<Text>,
    /// The width of a PRNG's port `out` [default: 32, or what the cells allow]
    #[arg(long, value_name = "BITS")]
    #[serde(default, deserialize_with = "number")]
    pub out_bits: Option<usize>,
    /// The cells left out between the sites of a PRNG's outputs [default: 1]
    #[arg(long, value_name = "CELLS")]
    #[serde(default, deserialize_with = "number")]
    pub spacing: Option<usize>,
    /// A PRNG's output stage [default: nonlinear]
    #[arg(long)]
    pub mix: Option<Mix>,
    /// Write K cores, NAME_0 and on, that run on disjoint stretches of one cycle
    #[arg(long, value_name = "K")]
    #[serde(default, deserialize_with = "number")]
    pub streams: Option<usize>,
    /// Add assertions to SystemVerilog
    #[arg(long, switch = true)]
    pub assertions: Option<bool>,
    /// Also write a self-checking test bench, NAME_tb
    #[arg(long, switch = true)]
    pub testbench: Option<bool>,
    /// Also write a C model for firmware, NAME.h
    #[arg(long, switch = true)]
    pub c_header: Option<bool>,
    /// Also write a FuseSoC core file, NAME.core
    #[arg(long, switch = true)]
    pub fusesoc: Option<bool>,
    /// Start the RTL with this `timescale, for designs whose other files have one
    #[arg(long, value_name = "1ns/1ps")]
    pub timescale: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// A pattern generator
    #[default]
    Generator,
    /// A signature register with a parallel input
    Misr,
    /// A signature register with a serial input
    Sisr,
    /// A register that can hold, load, scan, generate and compact
    Bilbo,
    /// A random number generator
    Prng,
}

impl Kind {
    pub fn only_compacts(self) -> bool {
        matches!(self, Self::Misr | Self::Sisr)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Language {
    /// Verilog-2001
    #[default]
    Verilog,
    #[value(alias = "sv")]
    #[serde(alias = "sv")]
    Systemverilog,
    /// VHDL-93, which is also VHDL-2008
    Vhdl,
}

impl Language {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Verilog => "v",
            Self::Systemverilog => "sv",
            Self::Vhdl => "vhd",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Reset {
    /// `rst`, synchronous
    #[default]
    Sync,
    /// `rst`, asynchronous
    Async,
    /// `rst_n`, synchronous and active low
    SyncLow,
    /// `rst_n`, asynchronous and active low
    AsyncLow,
    /// No port; the flip-flops power up in the seed, as on an FPGA
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Enable {
    /// As gates in each cell, which is fastest on an FPGA
    Folded,
    /// As `if (en)`, which ASIC clock gating needs
    Plain,
}

impl Reset {
    pub fn port(self) -> Option<&'static str> {
        (self != Self::None).then_some(if self.is_low() { "rst_n" } else { "rst" })
    }

    pub fn is_low(self) -> bool {
        matches!(self, Self::SyncLow | Self::AsyncLow)
    }

    pub fn is_async(self) -> bool {
        matches!(self, Self::Async | Self::AsyncLow)
    }
}

/// A file of factors, or its lines as a resolved spec holds them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected the path of a file, or an array of its lines")]
pub enum Factors {
    File(PathBuf),
    Lines(Vec<String>),
}

fn factor_file(path: &str) -> Result<Factors, std::convert::Infallible> {
    Ok(Factors::File(path.into()))
}

/// The text of a flag. A spec file may give it as a string, an integer or an array.
#[derive(Clone, Debug, Serialize)]
pub struct Text(pub String);

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        fn spell(value: &toml::Value) -> Option<String> {
            match value {
                toml::Value::String(text) => Some(text.clone()),
                toml::Value::Integer(number) => Some(number.to_string()),
                toml::Value::Array(items) => Some(format!(
                    "[{}]",
                    items.iter().map(spell).collect::<Option<Vec<_>>>()?.join(",")
                )),
                _ => None,
            }
        }
        let text = spell(&toml::Value::deserialize(deserializer)?).map(Self);
        text.ok_or_else(|| serde::de::Error::custom("expected a string, an integer or an array"))
    }
}

/// A number, bare or as the text that its flag would take.
fn number<'de, D: Deserializer<'de>, T: Deserialize<'de> + FromStr>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number that the flag would take")]
    enum Given<T> {
        Bare(T),
        Quoted(String),
    }
    let parse = |given| match given {
        Given::Bare(number) => Ok(number),
        Given::Quoted(text) => text
            .parse()
            .map_err(|_| serde::de::Error::custom("expected a number that the flag would take")),
    };
    Option::<Given<T>>::deserialize(deserializer)?.map(parse).transpose()
}

/// A flag that also takes `=false`, to override a spec file.
trait Switch {
    fn switch(self, _: bool) -> Self;
}

impl Switch for Arg {
    fn switch(self, _: bool) -> Self {
        let optional_value =
            self.num_args(0..=1).require_equals(true).default_missing_value("true");
        optional_value.value_name("false").hide_possible_values(true)
    }
}

/// How a flag spells a value of an enum.
pub fn value_name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map_or_else(String::new, |value| value.get_name().to_owned())
}
