//! What to verify, and how.

pub mod report;

use std::path::{Path, PathBuf};
use std::time::Duration;

use mlca_base::error::Error;
use mlca_netlist::RtlInput;
use num_bigint::BigUint;
pub use report::VerifyReport;

use self::report::{Waveform, verify};
use super::rtl::checked_time_limit;
use super::{Core, Outcome, Rtl};
use crate::fit::{Target, Technology};
use crate::verify::{Depth, Request};

/// The RTL that [`Core::verify_with`](super::Core::verify_with) checks, with the options of
/// `mlca verify`.
///
/// ```
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path();
/// let core = "version = 1\nname = 'tpg'\nwidth = 8".parse::<mlca::Spec>()?.core()?;
/// let rtl = core.write(folder)?.remove(0);
/// let wrapper = folder.join("held.v");
/// std::fs::write(
///     &wrapper,
///     "module held(input clk, input rst, input en, input hold, output [7:0] state);
///        tpg core(.clk(clk), .rst(rst), .en(en & !hold), .state(state));
///      endmodule",
/// )?;
///
/// let request = mlca::VerifyRequest::new([wrapper, rtl]).top("held").tie("hold", 0u8);
/// let verification = core.verify_with(&request)?; // needs Verilator
/// assert_eq!(verification.period.as_deref(), Some("255"));
/// assert_eq!(verification.assumes, ["hold=0"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct VerifyRequest {
    rtl: Rtl,
    request: Request,
    netlist: Option<Target>,
    liberty: Option<PathBuf>,
    pub(super) waveform: Waveform,
}

/// No files, which [`run`](VerifyRequest::run) takes for the RTL beside the spec.
impl Default for VerifyRequest {
    fn default() -> Self {
        Rtl::default().into()
    }
}

/// With its macros, parameters, port roles and ties.
impl From<Rtl> for VerifyRequest {
    fn from(rtl: Rtl) -> Self {
        Self {
            rtl,
            request: Request::new(RtlInput::default(), Depth::Standard),
            netlist: None,
            liberty: None,
            waveform: Waveform::Dropped,
        }
    }
}

impl VerifyRequest {
    /// These Verilog or VHDL files, at the standard depth.
    pub fn new(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Rtl::new(files).into()
    }

    /// How far the verification goes.
    pub fn depth(mut self, depth: Depth) -> Self {
        self.request.depth = depth;
        self
    }

    /// The top module, if it is not named as the core is.
    pub fn top(mut self, module: impl Into<String>) -> Self {
        self.rtl = self.rtl.top(module);
        self
    }

    /// Holds an input that the core lacks at a value. Call it once for each such input.
    pub fn tie(mut self, input: impl Into<String>, value: impl Into<BigUint>) -> Self {
        self.rtl = self.rtl.tie(input, value);
        self
    }

    /// Checks the netlist that Yosys makes for the iCE40, in place of the RTL.
    pub fn ice40_netlist(self) -> Self {
        Self { netlist: Some(Target::Ice40Hx8k), liberty: None, ..self }
    }

    /// Checks the netlist for the standard cells of this Liberty file, in place of the RTL.
    pub fn liberty_netlist(self, library: impl Into<PathBuf>) -> Self {
        Self { netlist: None, liberty: Some(library.into()), ..self }
    }

    /// Checks the netlist for this target: an iCE40, or the cells of [`Rtl::liberty`].
    pub fn netlist(mut self, target: Target) -> Self {
        self.netlist = Some(target);
        self
    }

    /// Writes the waveform of a mismatch beside the RTL, as the command does.
    pub fn save_waveform(mut self, is_on: bool) -> Self {
        self.waveform = if is_on { Waveform::Saved } else { Waveform::Dropped };
        self
    }

    /// The length of the lockstep run, 2 or more. By default 2^20, and fewer for wide cores.
    pub fn clocks(mut self, clocks: u64) -> Self {
        self.request.clocks = Some(clocks);
        self
    }

    /// The seed of the lockstep run's random inputs. By default 1.
    pub fn stimulus_seed(mut self, seed: u64) -> Self {
        self.request.stimulus_seed = seed;
        self
    }

    /// How long a tool may run without progress, from 1 ms to 10^9 s. By default 600 s.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.request.time_limit = limit;
        self
    }

    /// As [`Core::verify_with`], with the command's whole report, also of a failure. Without files,
    /// it checks the RTL beside the core's spec.
    pub fn run(&self, core: &Core) -> Outcome<VerifyReport> {
        let mut request = self.checked()?;
        if request.rtl.files.is_empty() {
            request.rtl.files.push(core.1.folder().join(core.file_name()));
        }
        self.run_checked(core, &request)
    }

    pub(super) fn run_checked(&self, core: &Core, request: &Request) -> Outcome<VerifyReport> {
        let Core(design, spec) = core;
        VerifyReport::new(spec.path.as_deref(), verify(design, request, self.waveform)).concluded()
    }

    /// Whether it names files and a time limit, and nothing else.
    pub(super) fn has_only_files(&self) -> bool {
        let usual = Self::default().request;
        self.rtl.has_only_files()
            && self.netlist.is_none()
            && self.liberty.is_none()
            && self.request.depth == usual.depth
            && self.request.clocks == usual.clocks
            && self.request.stimulus_seed == usual.stimulus_seed
    }

    pub(super) fn checked(&self) -> Result<Request, Error> {
        let mut rtl = self.rtl.checked()?;
        rtl.liberty = self.liberty.clone().or(rtl.liberty);
        let netlist = Technology::choose(self.netlist, rtl.liberty.clone())?;
        let request =
            Request { rtl, netlist, ports: self.rtl.ports.clone(), ..self.request.clone() };
        if request.clocks.is_some_and(|clocks| clocks < 2) {
            return Err(Error::input("the run has no clock to compare", "give 2 clocks or more"));
        }
        checked_time_limit(request.time_limit)?;
        Ok(request)
    }
}
