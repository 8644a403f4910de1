//! The checks in their order.

use std::time::Duration;

use mlca_base::error::{Error, ErrorKind, Result};
use mlca_base::progress::Progress;
use mlca_generator::design::reference::{Behaviour, Layout, default_clocks};
use mlca_generator::design::{Design, Family};
use mlca_netlist::{Tie, UsualTop};
use mlca_tools::verilator::Model;
use mlca_tools::{Tool, Workspace};

use super::ports::{Connections, with_roles};
use super::proof::Proof;
use super::readings::Readings;
use super::seed::with_given_seed;
use super::simulator::Simulator;
use super::verdict::{Pass, ProofStatus};
use super::walk::WALKED_BITS;
use super::{Depth, Failure, Report, Request, walk};

/// The proof's first search is this short, since a long free run is likelier to find a late fault.
const FIRST_SEARCH: Duration = Duration::from_secs(1);
/// The second gets this fraction of the time limit.
const SEARCHES_PER_TIME_LIMIT: u32 = 20;

const WRAPPED_INDEX: &str = "that an index with spare bits wraps round";

pub(super) struct Run<'a> {
    pub design: &'a Design,
    pub request: &'a Request,
    pub progress: &'a dyn Progress,
    pub report: Report,
}

pub fn verify(design: &Design, request: &Request, progress: &dyn Progress) -> Report {
    let prepared =
        with_roles(design, &request.ports).and_then(|it| with_given_seed(it, request, progress));
    let (design, request) = &match prepared {
        Ok(prepared) => prepared,
        Err(error) => return Report { error: Some(error), ..Report::default() },
    };
    let mut run = Run { design, request, progress, report: Report::default() };
    if let Some(parameter) = &design.seed_parameter {
        run.report.found("seed", format!("{} = {}", parameter.name, design.seed));
    }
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
        let design = self.design;
        let request = self.request;
        let is_quick = request.depth == Depth::Quick;
        let walk_limit = walk::limit(design, request.depth)?;
        let written = request.rtl.read(workspace, UsualTop::Named(&design.name))?;
        if !is_quick && walk_limit.is_none() {
            Tool::VERILATOR.locate().and(Tool::YOSYS.locate())?;
        }
        let mut rtl = written.clone();
        let mut ports = request.ports.clone();
        self.report.assumes.extend(ports.ties.iter().map(Tie::to_string));
        let needs_ghdl = match written.language.family() {
            Family::Verilog => false,
            Family::Vhdl => true,
        };
        if needs_ghdl {
            ports = ports.in_lower_case();
            self.lockstep_in_ghdl(workspace, &written, &ports)?;
            if is_quick && request.netlist.is_none() {
                return Ok(self.report.sampled());
            }
            rtl = rtl.into_verilog(workspace)?;
            self.report.found(
                "translated",
                "the checks below are of the Verilog that GHDL synthesizes from it",
            );
        }
        let mapping = if rtl.cells.is_some() { None } else { request.netlist.as_ref() };
        if rtl.cells.is_some() {
            rtl = rtl.with_cells();
            self.report.found("netlist", "its cells behave as the Liberty library says");
        } else if let Some(technology) = mapping {
            rtl = technology.simulation_netlist(workspace, &rtl)?;
            self.report.found(
                "netlist",
                format!("the checks below are of the {technology} netlist from Yosys"),
            );
        }

        Tool::VERILATOR.locate().and(Tool::CXX.locate())?;
        let model = Model::translate(workspace, &rtl.sources, &rtl.top)?;
        let connections = Connections::new(design, &model.ports, &ports)?;
        if model.has_wide_index {
            self.report.assumes.push(WRAPPED_INDEX.to_owned());
        }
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
        let proof = match attempt {
            Some(attempt) => {
                self.finish_proof(attempt, &simulator, walk_limit)?;
                ProofStatus::Holds
            }
            None => ProofStatus::NotDone,
        };
        match (proof, walk_limit) {
            (ProofStatus::NotDone, None) => Ok(self.report.sampled()),
            (ProofStatus::Holds, None) => Ok(self.report.proved(design)?),
            (_, Some(limit)) => {
                let lap = walk::walk(design, &simulator, limit, self.progress)?;
                let verdict = self.report.walked(&lap, proof);
                if verdict.is_err() {
                    self.look_for_a_late_fault(&simulator, None)?;
                }
                Ok(verdict?)
            }
        }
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
        self.report.found(
            "proof",
            "Yosys: from reset, under every sequence of inputs, the ports are the model's",
        );
        Ok(())
    }
}
