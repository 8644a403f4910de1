//! Other people's RTL: how to read it, and its period.

use std::path::{Path, PathBuf};
use std::time::Duration;

use mlca_base::error::Error;
use mlca_generator::math::algebra::Verdict;
use mlca_netlist::{Macro, PortOptions, PortRole, RtlInput, Tie};
use mlca_tools::rtl_text::Parameter;
use num_bigint::BigUint;

use super::PeriodRequest;
use crate::verify::Evidence;

/// A design in any format that `mlca period` reads, with the same options.
///
/// ```
/// let rtl = mlca::Rtl::new(["examples/period/lfsr.v"]);
/// let found = rtl.period(None)?; // needs Yosys and Verilator
/// assert_eq!((found.period, found.maximal), (65535u32.into(), mlca::Verdict::Yes));
///
/// let rotation = rtl.param("TAPS", "0x8000").tie("advance", 1u8);
/// assert_eq!(rotation.period(None)?.period, 16u8.into());
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Rtl {
    pub(super) input: RtlInput,
    pub(super) ports: PortOptions,
    lists: Vec<PathBuf>,
    macros: Vec<String>,
    parameters: Vec<(String, String)>,
    pub(super) power_up: Option<bool>,
}

impl Rtl {
    /// These files, whose top is the module that no other instantiates.
    pub fn new(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let input =
            RtlInput::of_files(files.into_iter().map(|file| file.as_ref().to_owned()).collect());
        Self { input, ..Self::default() }
    }

    /// Adds a simulator-style list of files and options.
    pub fn file_list(mut self, list: impl Into<PathBuf>) -> Self {
        self.lists.push(list.into());
        self
    }

    /// The top module.
    pub fn top(mut self, module: impl Into<String>) -> Self {
        self.input.top = Some(module.into());
        self
    }

    /// Adds a folder in which to look for includes, modules and packages.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.input.folders.push(folder.into());
        self
    }

    /// Defines a macro, given as `NAME` or `NAME=VALUE`.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.macros.push(definition.into());
        self
    }

    /// Sets a parameter or generic of the top.
    pub fn param(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.parameters.push((name.into(), value.to_string()));
        self
    }

    /// Reads Verilog through slang, which is faster where functions compute constants.
    pub fn slang(mut self, is_on: bool) -> Self {
        self.input.needs_slang = is_on;
        self
    }

    /// The standard cells of a netlist, or those to map RTL to.
    pub fn liberty(mut self, library: impl Into<PathBuf>) -> Self {
        self.input.liberty = Some(library.into());
        self
    }

    /// Names the port that plays a role such as `clk`, `rst_n` or `en`, or says that none does.
    pub fn port(mut self, role: impl Into<String>, name: Option<&str>) -> Self {
        self.ports.roles.push(PortRole { role: role.into(), name: name.map(str::to_owned) });
        self
    }

    /// Holds an input at a value.
    pub fn tie(mut self, input: impl Into<String>, value: impl Into<BigUint>) -> Self {
        self.ports.ties.push(Tie { name: input.into(), value: value.into() });
        self
    }

    /// For [`period`](Self::period): the first value of flip-flops with no reset or initial value.
    pub fn power_up(mut self, value: bool) -> Self {
        self.power_up = Some(value);
        self
    }

    /// The period from reset. A non-linear machine is walked for 2^36 steps, or for the `budget`.
    pub fn period(&self, budget: Option<Duration>) -> Result<Period, Error> {
        let mut request = PeriodRequest::new(self.clone());
        if let Some(budget) = budget {
            request = request.budget(budget);
        }
        request.run()?.period().ok_or_else(|| Error::internal("a period has no evidence"))
    }

    pub(super) fn has_only_files(&self) -> bool {
        self.input.top.is_none()
            && self.input.liberty.is_none()
            && !self.input.has_verilog_options()
            && self.macros.is_empty()
            && self.parameters.is_empty()
            && !self.has_port_options()
    }

    fn has_port_options(&self) -> bool {
        !self.ports.roles.is_empty() || !self.ports.ties.is_empty()
    }

    /// For a job that takes the design with all its ports as they are.
    pub(super) fn checked_whole(&self) -> Result<RtlInput, Error> {
        if self.has_port_options() {
            return Err(Error::input(
                "port roles and ties have no effect here",
                "drop them, or tie the inputs in a module around the design",
            ));
        }
        self.checked()
    }

    pub(super) fn checked(&self) -> Result<RtlInput, Error> {
        let mut input = RtlInput {
            macros: self.macros.iter().map(|text| Macro::parse(text)).collect::<Result<_, _>>()?,
            parameters: self
                .parameters
                .iter()
                .map(|(name, value)| Parameter::new(name, value))
                .collect::<Result<_, _>>()?,
            ..self.input.clone()
        };
        self.lists.iter().try_for_each(|list| input.add_list(list))?;
        Ok(input)
    }
}

/// How long a tool may run.
pub(super) fn checked_time_limit(limit: Duration) -> Result<Duration, Error> {
    if !(1e-3..=1e9).contains(&limit.as_secs_f64()) {
        return Err(Error::input("the time limit is out of range", "give 1 ms to 10^9 s"));
    }
    Ok(limit)
}

/// What [`Rtl::period`] established.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Period {
    /// The length of the cycle that the state runs into.
    pub period: BigUint,
    /// The clocks from reset to that cycle, if they are known.
    pub tail: Option<BigUint>,
    /// The flip-flops of the registers that feed back.
    pub state_bits: usize,
    /// Whether the cycle has every state, or all but one.
    pub maximal: Verdict,
    /// Proved or walked.
    pub evidence: Evidence,
    /// The characteristic polynomial, if the next state is a matrix in all but a few states.
    pub polynomial: Option<String>,
    /// The rule of each cell, if it is an automaton.
    pub rules: Option<Vec<u8>>,
    /// The period of all outputs together, if it was established.
    pub output_period: Option<BigUint>,
    /// The clock, the reset and the value of each other input, in words.
    pub assumes: Vec<String>,
}
