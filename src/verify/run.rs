//! The checks in their order, and the verdict that they add up to.

use std::time::Duration;

use mlca_base::error::{Error, ErrorKind, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::analysis::period_text;
use mlca_generator::design::reference::{Behaviour, Layout, default_clocks};
use mlca_generator::design::{Design, Family};
use mlca_generator::math::algebra::Verdict;
use mlca_netlist::{PortOptions, Rtl, Tie, UsualTop};
use mlca_tools::verilator::{Effort, Model};
use mlca_tools::{Tool, Workspace};
use num_bigint::BigUint;

use super::ports::{Connections, with_roles};
use super::proof::Proof;
use super::readings::Readings;
use super::seed::with_given_seed;
use super::simulator::Simulator;
use super::walk::WALKED_BITS;
use super::{Depth, Evidence, Failure, Report, Request, lockstep, walk};

/// How many times fewer clocks GHDL runs by default, being that much slower than Verilator.
const GHDL_SLOWDOWN: u64 = 256;
/// The proof's first search is this short, since a long free run is likelier to find a late fault.
const FIRST_SEARCH: Duration = Duration::from_secs(1);
/// The second gets this fraction of the time limit.
const SEARCHES_PER_TIME_LIMIT: u32 = 20;

const WRAPPED_INDEX: &str = "that an index with spare bits wraps round";
const OTHER_INPUTS: &str = "any sequence of inputs besides those simulated";

/// What a pass rests on, and the period that it establishes.
type Pass = (Evidence, Option<BigUint>);

struct Run<'a> {
    design: &'a Design,
    request: &'a Request,
    progress: &'a dyn Progress,
    report: Report,
}

pub fn verify(design: &Design, request: &Request, progress: &dyn Progress) -> Report {
    let prepared =
        with_roles(design, &request.ports).and_then(|it| with_given_seed(it, request, progress));
    let (design, request) = &match prepared {
        Ok(prepared) => prepared,
        Err(error) => return Report { error: Some(error), ..Report::default() },
    };
    let mut run = Run { design, request, progress, report: Report::default() };
    run.report.findings.extend(
        design.seed_parameter.as_ref().map(|it| ("seed", format!("{} = {}", it.name, design.seed))),
    );
    let outcome = Workspace::new(request.time_limit).map_err(Failure::from).and_then(|workspace| {
        let outcome = run.all_checks(&workspace);
        run.report.sources = workspace.sources().all();
        outcome
    });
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
    fn all_checks(&mut self, workspace: &Workspace) -> Result<Pass, Failure> {
        let (design, request) = (self.design, self.request);
        let (is_quick, walk_limit) =
            (request.depth == Depth::Quick, walk::limit(design, request.depth)?);
        let written = Rtl::read(workspace, &request.rtl, UsualTop::Named(&design.name))?;
        if !is_quick && walk_limit.is_none() {
            Tool::VERILATOR.locate().and(Tool::YOSYS.locate())?;
        }
        let (mut rtl, mut ports) = (written.clone(), request.ports.clone());
        self.report.assumes.extend(ports.ties.iter().map(Tie::to_string));
        let needs_ghdl = match written.language.family() {
            Family::Verilog => false,
            Family::Vhdl => true,
        };
        if needs_ghdl {
            ports = ports.in_lower_case();
            self.lockstep_in_ghdl(workspace, &written, &ports)?;
            if is_quick && request.netlist.is_none() {
                return Ok(self.sampled());
            }
            rtl = rtl.into_verilog(workspace)?;
            self.found(
                "translated",
                "the checks below are of the Verilog that GHDL synthesizes from it",
            );
        }
        let mapping = request.netlist.as_ref().filter(|_| rtl.cells.is_none());
        if rtl.cells.is_some() {
            rtl = rtl.with_cells();
            self.found("netlist", "its cells behave as the Liberty library says");
        } else if let Some(technology) = mapping {
            rtl = technology.simulation_netlist(workspace, &rtl)?;
            self.found(
                "netlist",
                format!("the checks below are of the {technology} netlist from Yosys"),
            );
        }

        Tool::VERILATOR.locate().and(Tool::CXX.locate())?;
        let model = Model::translate(workspace, &rtl.sources, &rtl.top)?;
        let connections = Connections::new(design, &model.ports, &ports)?;
        self.report.assumes.extend(model.has_wide_index.then(|| WRAPPED_INDEX.to_owned()));
        let layout = Layout::new(design);
        let behaviour = Behaviour::new(design, &layout);
        let first_attempt = || {
            let written = mapping.is_none().then_some(&written);
            let readings = Readings::new(&behaviour, &connections, workspace, &rtl, written)?;
            Ok((readings.prove(FIRST_SEARCH)?, readings))
        };
        let (simulator, attempt) = std::thread::scope(|scope| {
            let thread =
                (!is_quick && Tool::YOSYS.locate().is_ok()).then(|| scope.spawn(first_attempt));
            let simulator = Simulator::verilator(
                design,
                workspace,
                &rtl,
                model,
                &connections,
                self.effort(walk_limit),
            )?;
            self.lockstep("lockstep", "Verilator", &simulator, default_clocks(design))?;
            let died = |_| Err(Error::internal("the proof's thread died").into());
            Ok::<_, Failure>((simulator, thread.map(|thread| thread.join().unwrap_or_else(died))))
        })?;
        let is_proved = attempt.map(|attempt| self.finish_proof(attempt, &simulator, walk_limit));
        match (is_proved.transpose()?.is_some(), walk_limit) {
            (false, None) => Ok(self.sampled()),
            (true, None) => Ok(self.proved()?),
            (is_proved, Some(limit)) => self.walk(&simulator, limit, is_proved),
        }
    }

    fn lockstep_in_ghdl(
        &mut self,
        workspace: &Workspace,
        rtl: &Rtl,
        ports: &PortOptions,
    ) -> Result<(), Failure> {
        let mut connections = Connections::by_name(self.design, ports);
        if !ports.ties.is_empty() || !ports.roles.is_empty() {
            // Only synthesis tells how wide the ports are.
            let verilog = rtl.clone().into_verilog(workspace)?;
            let model = Model::translate(workspace, &verilog.sources, &verilog.top)?;
            connections = Connections::new(self.design, &model.ports, ports)?;
        }
        let simulator = Simulator::ghdl(self.design, workspace, rtl, &connections)?;
        self.lockstep(
            "ghdl",
            "GHDL",
            &simulator,
            (default_clocks(self.design) / GHDL_SLOWDOWN).max(1024),
        )
    }

    /// Returns only if the proof holds. Where it has no verdict, a long run may still find a fault.
    fn finish_proof(
        &mut self,
        attempt: Result<(Proof, Readings), Failure>,
        simulator: &Simulator,
        walk_limit: Option<u64>,
    ) -> Result<(), Failure> {
        let proof = match attempt {
            Ok((Proof::Undecided(_), readings)) => {
                self.look_for_a_late_fault(simulator, walk_limit)?;
                readings.prove(self.request.time_limit / SEARCHES_PER_TIME_LIMIT)?
            }
            Err(Failure::Error(error)) if error.kind() == ErrorKind::NotEstablished => {
                self.look_for_a_late_fault(
                    simulator,
                    walk_limit.filter(|&clocks| clocks <= 1 << WALKED_BITS),
                )?;
                Proof::Undecided(error)
            }
            other => other?.0,
        };
        match proof {
            Proof::Undecided(error) => return Err(error.into()),
            Proof::Holds(caveats) => {
                self.report.assumes.extend(caveats.assumes);
                self.report.not_shown.extend(caveats.not_shown);
            }
        }
        self.found(
            "proof",
            "Yosys: from reset, under every sequence of inputs, the ports are the model's",
        );
        Ok(())
    }

    fn look_for_a_late_fault(
        &mut self,
        simulator: &Simulator,
        walk_limit: Option<u64>,
    ) -> Result<(), Failure> {
        let lockstep = self.request.clocks.unwrap_or(default_clocks(self.design));
        let clocks = (16 * lockstep.min(1 << 20)).max(1 << 18).max(walk_limit.unwrap_or(0));
        self.report.clocks += walk::run_on(self.design, simulator, clocks, self.progress)?.clocks;
        self.found("run", format!("{clocks} clocks from reset match the model"));
        Ok(())
    }

    fn walk(
        &mut self,
        simulator: &Simulator,
        limit: u64,
        is_proved: bool,
    ) -> Result<Pass, Failure> {
        let lap = walk::walk(self.design, simulator, limit, self.progress)?;
        let period = lap.period.unwrap_or_default();
        self.report.clocks += lap.clocks;
        if !is_proved {
            self.found("proof", "not done: Yosys was not found");
            self.report.not_shown.push(format!("{OTHER_INPUTS} (that needs Yosys)"));
        }
        if lap.is_closed {
            let mut finding =
                format!("the RTL first repeats after {period} clocks, each one compared");
            if lap.segments > 1 {
                finding += &format!(", in {} segments that join", lap.segments);
            }
            self.found("walk", finding);
            return Ok((Evidence::Walked, Some(period.into())));
        }
        let finding =
            format!("`state` repeats after {period} clocks, but the rest of the RTL does not");
        self.found("walk", &finding);
        if is_proved {
            return Ok((Evidence::Proved, Some(period.into())));
        }
        self.look_for_a_late_fault(simulator, None)?;
        let cure = format!("a proof can settle that; run: {}", Tool::YOSYS.install);
        Err(Error::unestablished(format!("{finding}, so the walk shows no period"), cure).into())
    }

    fn sampled(&mut self) -> Pass {
        self.report.not_shown.extend(["the period", OTHER_INPUTS].map(str::to_owned));
        (Evidence::Sampled, None)
    }

    fn effort(&self, walk_limit: Option<u64>) -> Effort {
        match self
            .request
            .clocks
            .unwrap_or(default_clocks(self.design))
            .max(walk_limit.unwrap_or(0))
        {
            clocks if clocks > 1 << 24 => Effort::Most,
            clocks if clocks < 1 << 15 && self.design.width() <= 256 => Effort::Least,
            _ => Effort::Usual,
        }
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
        lockstep::lockstep(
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

    fn proved(&mut self) -> Result<Pass> {
        let reason = self.design.reason.to_string();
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
        Ok((Evidence::Proved, Some(orbit.period.clone())))
    }
}
