//! Checking RTL on disk against the model, through its ports only.
//!
//! Nothing here sees the emitted equations. The model and the proof's reference start from the
//! rule tables, so one mistake cannot appear on both sides.

mod behaviour;
mod checker;
mod layout;
mod mismatch;
mod proof;
mod reference;
mod simulation;
mod simulator;
mod stimulus;

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use num_bigint::BigUint;

use crate::algebra::Verdict;
use crate::analysis::period_text;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_SERIAL_WALK_LOG2;
use crate::progress::Progress;
use crate::spec::Design;
use crate::tools::{Source, Tool, Workspace};
pub use mismatch::Mismatch;
use simulator::Simulator;

/// Cores with this many flip-flops or fewer are walked without being asked.
const WALKED_BITS: usize = 24;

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
    /// The RTL was simulated around its whole cycle.
    Walked,
    /// The RTL's next state is the automaton's for all states and inputs.
    Proved,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug)]
pub struct Request {
    pub files: Vec<PathBuf>,
    /// The top module, if it is not named as the design is.
    pub top: Option<String>,
    pub depth: Depth,
    /// The length of the lockstep run, if not the default.
    pub clocks: Option<u64>,
    pub stimulus_seed: u64,
    pub time_limit: Duration,
}

#[derive(Debug, Default)]
pub struct Report {
    pub sources: Vec<Source>,
    /// Each check, and what it established.
    pub findings: Vec<(&'static str, String)>,
    pub clocks: u64,
    /// Set on a pass, and only then.
    pub evidence: Option<Evidence>,
    pub period: Option<BigUint>,
    pub mismatch: Option<Box<Mismatch>>,
    pub error: Option<Error>,
}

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

pub fn verify(design: &Design, request: &Request, progress: &dyn Progress) -> Report {
    let mut report = Report::default();
    match run_checks(design, request, progress, &mut report) {
        Ok((evidence, period)) => (report.evidence, report.period) = (Some(evidence), period),
        Err(Failure::Error(error)) => report.error = Some(error),
        Err(Failure::Mismatch(mismatch)) => {
            report.error = Some(mismatch.to_error());
            report.mismatch = Some(mismatch);
        }
    }
    report
}

fn run_checks(
    design: &Design,
    request: &Request,
    progress: &dyn Progress,
    report: &mut Report,
) -> Result<(Evidence, Option<BigUint>), Failure> {
    let walk_limit = walk_limit(design, request.depth)?;
    let top = request.top.as_deref().unwrap_or(&design.name);
    crate::spec::check_identifier(top)?;
    let mut workspace = Workspace::new(request.time_limit)?;
    for file in &request.files {
        report.sources.push(workspace.add_source(file, design.language.extension())?);
    }
    let sources = &report.sources.clone();
    Tool::VERILATOR.locate().and(Tool::CXX.locate())?;
    if request.depth != Depth::Quick && walk_limit.is_none() {
        Tool::YOSYS.locate()?;
    }

    let clocks = request.clocks.unwrap_or_else(|| stimulus::default_clocks(design));
    let (simulator, proof) = std::thread::scope(|scope| {
        let prove = || proof::prove(design, &workspace, sources, top);
        let proof = (request.depth != Depth::Quick).then(|| scope.spawn(prove));
        let is_long = clocks.max(walk_limit.unwrap_or(0)) > 1 << 24;
        let simulator = Simulator::build(design, &workspace, sources, top, is_long)?;
        simulation::lockstep(design, &simulator, clocks, request.stimulus_seed, progress)?;
        let proof = proof
            .map(|thread| thread.join().unwrap_or(Err(Error::internal("the proof failed").into())));
        Ok::<_, Failure>((simulator, proof))
    })?;
    report.clocks = clocks;
    report.findings.push((
        "lockstep",
        format!("{clocks} clocks of random inputs in Verilator match the model"),
    ));
    match proof {
        None => return Ok((Evidence::Sampled, None)),
        Some(Ok(())) => {
            let finding = "Yosys: for all states and inputs, the next state is the automaton's";
            report.findings.push(("proof", finding.to_owned()));
        }
        // A walk stands on its own. The proof would add the inputs that a walk does not apply.
        Some(Err(Failure::Error(error)))
            if walk_limit.is_some() && error.kind() != ErrorKind::CheckFailed =>
        {
            report.findings.push(("proof", format!("not done: {error}")));
        }
        Some(Err(failure)) => return Err(failure),
    }

    if let Some(limit) = walk_limit {
        let period = simulation::walk(design, &simulator, limit, progress)?;
        report.clocks += period + design.orbit.as_ref().map_or(0, |orbit| orbit.tail);
        report.findings.push((
            "walk",
            format!("the RTL first repeats after {period} clocks, each one compared"),
        ));
        return Ok((Evidence::Walked, Some(period.into())));
    }
    let reason = &design.analysis.maximality(progress).reason;
    let Some(orbit) = &design.orbit else {
        let cause = format!("the RTL is the automaton, but its period is unknown: {reason}");
        return Err(Error::unestablished(
            cause,
            "supply --factors, or check lockstep alone with --quick",
        )
        .into());
    };
    let finding = match design.maximal {
        Verdict::Yes => reason.clone(),
        _ => format!("the seed leads to a cycle of {} states", period_text(&orbit.period)),
    };
    report.findings.push(("automaton", finding));
    Ok((Evidence::Proved, Some(orbit.period.clone())))
}

/// The most clocks that the walk may take, if there is to be one.
fn walk_limit(design: &Design, depth: Depth) -> Result<Option<u64>> {
    if depth == Depth::Quick || (depth == Depth::Standard && design.width() > WALKED_BITS) {
        return Ok(None);
    }
    let clocks =
        design.orbit.as_ref().map_or(design.analysis.full_period(), |o| &o.period + o.tail);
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
