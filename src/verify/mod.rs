//! Checking RTL on disk against the model, through its ports only.
//!
//! Nothing here sees the emitted equations. The model and the proof's reference start from the
//! rule tables, so one mistake cannot appear on both sides.

mod checker;
mod mismatch;
mod proof;
mod report;
mod simulation;
mod simulator;

use num_bigint::BigUint;

use crate::algebra::Verdict;
use crate::analysis::period_text;
use crate::error::{Error, ErrorKind, Result};
use crate::expect::default_clocks;
use crate::flow::Rtl;
use crate::limits::MAX_SERIAL_WALK_LOG2;
use crate::progress::Progress;
use crate::spec::Design;
use crate::tools::{Tool, Workspace};
pub use mismatch::Mismatch;
pub use report::{Depth, Evidence, Report, Request};
use simulator::Simulator;

/// Cores with this many flip-flops or fewer are walked without being asked.
const WALKED_BITS: usize = 24;
/// How many times fewer clocks GHDL runs by default, being that much slower than Verilator.
const GHDL_SLOWDOWN: u64 = 128;

/// Why a check stopped.
enum Failure {
    Mismatch(Box<Mismatch>),
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

struct Run<'a> {
    design: &'a Design,
    request: &'a Request,
    progress: &'a dyn Progress,
    report: Report,
}

pub fn verify(design: &Design, request: &Request, progress: &dyn Progress) -> Report {
    let mut run = Run { design, request, progress, report: Report::default() };
    let outcome = run.all_checks();
    let mut report = run.report;
    match outcome {
        Ok((evidence, period)) => (report.evidence, report.period) = (Some(evidence), period),
        Err(Failure::Error(error)) => report.error = Some(error),
        Err(Failure::Mismatch(mismatch)) => {
            report.error = Some(mismatch.to_error());
            report.mismatch = Some(mismatch);
        }
    }
    report
}

impl Run<'_> {
    fn all_checks(&mut self) -> Result<(Evidence, Option<BigUint>), Failure> {
        let (design, request) = (self.design, self.request);
        let is_quick = request.depth == Depth::Quick;
        let walk_limit = self.walk_limit()?;
        let mut workspace = Workspace::new(request.time_limit)?;
        let mut rtl = Rtl::read(
            &mut workspace,
            &request.files,
            request.top.as_deref().unwrap_or(&design.name),
        )?;
        self.report.sources = rtl.sources.clone();
        if !is_quick && walk_limit.is_none() {
            Tool::VERILATOR.locate().and(Tool::YOSYS.locate())?;
        }
        if rtl.is_vhdl() {
            let simulator = Simulator::ghdl(design, &workspace, &rtl.sources, &rtl.top)?;
            self.lockstep(
                "ghdl",
                "GHDL",
                &simulator,
                (default_clocks(design) / GHDL_SLOWDOWN).max(1024),
            )?;
            if is_quick && request.netlist.is_none() {
                return Ok((Evidence::Sampled, None));
            }
            rtl = rtl.into_verilog(&workspace)?;
            self.found(
                "translated",
                "the checks below are of the Verilog that GHDL synthesizes from it",
            );
        }
        if let Some(technology) = &request.netlist {
            rtl = technology.simulation_netlist(&workspace, &rtl)?;
            self.found(
                "netlist",
                format!("the checks below are of the {technology} netlist from Yosys"),
            );
        }

        Tool::VERILATOR.locate().and(Tool::CXX.locate())?;
        let (simulator, proof) = std::thread::scope(|scope| {
            let proof = (!is_quick)
                .then(|| scope.spawn(|| proof::prove(design, &workspace, &rtl.sources, &rtl.top)));
            let is_long = request.clocks.max(walk_limit) > Some(1 << 24);
            let simulator =
                Simulator::verilator(design, &workspace, &rtl.sources, &rtl.top, is_long)?;
            self.lockstep("lockstep", "Verilator", &simulator, default_clocks(design))?;
            let died = |_| Err(Error::internal("the proof's thread died").into());
            Ok::<_, Failure>((simulator, proof.map(|thread| thread.join().unwrap_or_else(died))))
        })?;
        match proof {
            None => return Ok((Evidence::Sampled, None)),
            Some(Ok(())) => self.found(
                "proof",
                "Yosys: for all states and inputs, the next state is the automaton's",
            ),
            // A walk stands on its own. The proof would add the inputs that a walk does not apply.
            Some(Err(Failure::Error(error)))
                if walk_limit.is_some() && error.kind() != ErrorKind::CheckFailed =>
            {
                self.found("proof", format!("not done: {error}"));
            }
            Some(Err(failure)) => return Err(failure),
        }
        let Some(limit) = walk_limit else {
            return Ok((Evidence::Proved, Some(self.period_by_algebra()?)));
        };
        let period = simulation::walk(design, &simulator, limit, self.progress)?;
        self.report.clocks += period + design.orbit.as_ref().map_or(0, |orbit| orbit.tail);
        self.found(
            "walk",
            format!("the RTL first repeats after {period} clocks, each one compared"),
        );
        Ok((Evidence::Walked, Some(period.into())))
    }

    fn found(&mut self, check: &'static str, finding: impl Into<String>) {
        self.report.findings.push((check, finding.into()));
    }

    fn lockstep(
        &mut self,
        check: &'static str,
        tool: &str,
        simulator: &Simulator,
        default_clocks: u64,
    ) -> Result<(), Failure> {
        let clocks = self.request.clocks.unwrap_or(default_clocks);
        simulation::lockstep(
            self.design,
            simulator,
            clocks,
            self.request.stimulus_seed,
            self.progress,
        )?;
        self.report.clocks += clocks;
        self.found(check, format!("{clocks} clocks of random inputs in {tool} match the model"));
        Ok(())
    }

    fn period_by_algebra(&mut self) -> Result<BigUint> {
        let reason = self.design.reason.clone();
        let Some(orbit) = &self.design.orbit else {
            let cause = format!("the RTL is the automaton, but its period is unknown: {reason}");
            return Err(Error::unestablished(
                cause,
                "supply --factors, or check lockstep alone with --quick",
            ));
        };
        let finding = match self.design.maximal {
            Verdict::Yes => reason,
            _ => format!("the seed leads to a cycle of {} states", period_text(&orbit.period)),
        };
        self.found("automaton", finding);
        Ok(orbit.period.clone())
    }

    /// The most clocks that the walk may take, if there is to be one.
    fn walk_limit(&self) -> Result<Option<u64>> {
        let (design, depth) = (self.design, self.request.depth);
        if depth == Depth::Quick || (depth == Depth::Standard && design.width() > WALKED_BITS) {
            return Ok(None);
        }
        let clocks =
            design.orbit.as_ref().map_or(design.subject.full_period(), |o| &o.period + o.tail);
        match u64::try_from(&clocks) {
            Ok(clocks) if clocks <= 1 << MAX_SERIAL_WALK_LOG2 => Ok(Some(clocks)),
            _ => Err(Error::input(
                format!(
                    "--exhaustive is limited to 2^{MAX_SERIAL_WALK_LOG2} clocks, and this cycle is longer"
                ),
                "drop --exhaustive: the proof establishes the period at any width",
            )),
        }
    }
}
