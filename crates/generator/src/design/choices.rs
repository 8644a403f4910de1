//! The keys that take one of a few words. Match on `Kind` and `Language` without a wildcard or
//! `==`, so that the compiler finds every place that a new one touches.

use std::path::Path;

use serde::{Deserialize, Serialize};

/// What a core does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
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
    #[doc(hidden)]
    pub fn only_compacts(self) -> bool {
        match self {
            Self::Misr | Self::Sisr => true,
            Self::Generator | Self::Bilbo | Self::Prng => false,
        }
    }

    /// Whether it has an output stage, with or without `channels`.
    #[doc(hidden)]
    pub fn always_has_stage(self) -> bool {
        match self {
            Self::Prng => true,
            Self::Generator | Self::Misr | Self::Sisr | Self::Bilbo => false,
        }
    }

    /// Whether it loads and scans whatever `load` and `serial_seed` say.
    #[doc(hidden)]
    pub fn always_loads(self) -> bool {
        match self {
            Self::Bilbo => true,
            Self::Generator | Self::Misr | Self::Sisr | Self::Prng => false,
        }
    }
}

/// The language of the RTL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Language {
    /// Verilog-2001
    #[default]
    Verilog,
    /// SystemVerilog, which can carry assertions
    #[cfg_attr(feature = "cli", value(alias = "sv", help = None::<&str>))]
    #[serde(alias = "sv")]
    Systemverilog,
    /// VHDL-93, which is also VHDL-2008
    Vhdl,
}

/// The languages that the same tools read. Unlike `Language`, other crates can match on it whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Verilog,
    Vhdl,
}

impl Language {
    #[doc(hidden)]
    pub fn family(self) -> Family {
        match self {
            Self::Verilog | Self::Systemverilog => Family::Verilog,
            Self::Vhdl => Family::Vhdl,
        }
    }

    /// The language that a file's extension stands for, in any case.
    #[doc(hidden)]
    pub fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "v" => Some(Self::Verilog),
            "sv" => Some(Self::Systemverilog),
            "vhd" | "vhdl" => Some(Self::Vhdl),
            _ => None,
        }
    }

    /// [`Self::of_file`] must know it too.
    #[doc(hidden)]
    pub fn extension(self) -> &'static str {
        match self {
            Self::Verilog => "v",
            Self::Systemverilog => "sv",
            Self::Vhdl => "vhd",
        }
    }
}

/// How a core returns to its seed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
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

/// How the enable is written in the RTL. The behaviour is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Enable {
    /// As gates in each cell, which is fastest on an FPGA
    Folded,
    /// As `if (en)`, which ASIC clock gating needs
    Plain,
}

impl Reset {
    #[doc(hidden)]
    pub fn port(self) -> Option<&'static str> {
        (self != Self::None).then_some(if self.is_low() { "rst_n" } else { "rst" })
    }

    #[doc(hidden)]
    pub fn is_low(self) -> bool {
        matches!(self, Self::SyncLow | Self::AsyncLow)
    }

    #[doc(hidden)]
    pub fn is_async(self) -> bool {
        matches!(self, Self::Async | Self::AsyncLow)
    }
}

/// How a spec file and a flag spell a value of an enum.
pub fn value_name(value: &impl Serialize) -> String {
    match toml::Value::try_from(value) {
        Ok(toml::Value::String(name)) => name,
        _ => String::new(),
    }
}
