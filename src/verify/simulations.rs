//! The simulations of a verification, and how long each one runs.

use mlca_generator::design::reference::default_clocks;
use mlca_netlist::{PortOptions, Rtl};
use mlca_tools::Workspace;
use mlca_tools::verilator::{Effort, Model};

use super::ports::Connections;
use super::run::Run;
use super::simulator::Simulator;
use super::{Failure, lockstep, walk};

/// How many times fewer clocks GHDL runs by default, being that much slower than Verilator.
const GHDL_SLOWDOWN: u64 = 256;

impl Run<'_> {
    pub fn lockstep(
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
        self.report
            .found(check, format!("{clocks} clocks of random inputs in {tool} match the model"));
        Ok(())
    }

    pub fn lockstep_in_ghdl(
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

    pub fn look_for_a_late_fault(
        &mut self,
        simulator: &Simulator,
        walk_limit: Option<u64>,
    ) -> Result<(), Failure> {
        let lockstep = self.request.clocks.unwrap_or(default_clocks(self.design));
        let clocks = (16 * lockstep.min(1 << 20)).max(1 << 18).max(walk_limit.unwrap_or(0));
        self.report.clocks += walk::run_on(self.design, simulator, clocks, self.progress)?.clocks;
        self.report.found("run", format!("{clocks} clocks from reset match the model"));
        Ok(())
    }

    pub fn effort(&self, walk_limit: Option<u64>) -> Effort {
        let lockstep = self.request.clocks.unwrap_or(default_clocks(self.design));
        let clocks = lockstep.max(walk_limit.unwrap_or(0));
        if clocks > 1 << 24 {
            Effort::Most
        } else if clocks < 1 << 15 && self.design.width() <= 256 {
            Effort::Least
        } else {
            Effort::Usual
        }
    }
}
