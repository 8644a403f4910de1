//! The proof of a file, which simulators and synthesis tools may read differently.

use mlca_netlist::netlist::Netlist;
use std::time::Duration;

use mlca_base::error::{Error, ErrorKind, Result};
use mlca_generator::design::Family;
use mlca_generator::design::reference::Behaviour;
use mlca_netlist::Rtl;
use mlca_tools::rtl_text::{Unlisted, verilog, vhdl};
use mlca_tools::{Workspace, verilator};

use super::Failure;
use super::ports::Connections;
use super::proof::{Caveats, Proof, Prover, unprovable};

const SIMULATION_ONLY: &str = "code that synthesis skips, which was only simulated";

pub struct Readings<'a> {
    /// As synthesis reads it, and as a simulator does if that differs.
    provers: Vec<Prover<'a>>,
    has_unread_code: bool,
    unlisted: Option<Unlisted>,
}

impl<'a> Readings<'a> {
    /// `written` is the RTL that `rtl` was translated from or is. A netlist has none.
    pub fn new(
        behaviour: &'a Behaviour<'a>,
        connections: &'a Connections,
        workspace: &'a Workspace,
        rtl: &Rtl,
        written: Option<&Rtl>,
    ) -> Result<Self> {
        // Verilator has accepted these files, so a complaint of Yosys's is its own limit.
        let netlist = Netlist::elaborate(workspace, rtl).map_err(|error| match error.kind() {
            ErrorKind::BadInput => {
                unprovable(&error, &format!("{}\nuse a later Yosys", error.help().unwrap_or("")))
            }
            _ => error,
        })?;
        let provers = vec![Prover::new(behaviour, connections, workspace, netlist)?];
        let mut readings = Self { provers, has_unread_code: false, unlisted: None };
        let Some(written) = written else { return Ok(readings) };
        let sources = workspace.sources().all();
        let texts = sources.iter().map(|source| workspace.read_text(&source.copy));
        let texts = texts.collect::<Result<Vec<_>>>()?;
        match written.language.family() {
            Family::Verilog => {}
            Family::Vhdl => {
                let texts = &texts[..written.sources.len()];
                readings.has_unread_code = texts.iter().any(|text| vhdl::depends_on_the_tool(text));
                readings.unlisted = texts.iter().find_map(|text| vhdl::unlisted(text));
                return Ok(readings);
            }
        }
        let differs = texts.iter().any(|text| verilog::depends_on_the_tool(text));
        if differs || texts.iter().any(|text| verilog::has_explicit_lists(text)) {
            let text = verilator::preprocess(workspace, &rtl.sources)?;
            readings.unlisted = verilog::unlisted(&text, &rtl.top);
            let simulated = differs.then(|| {
                workspace.write("whole-text.v", verilog::logic_of(&text, &rtl.top))?;
                let whole =
                    Rtl { dialect: rtl.dialect, ..Rtl::generated("whole-text.v", &rtl.top) };
                Netlist::elaborate(workspace, &whole)
            });
            match simulated {
                None => {}
                Some(Err(error)) if error.kind() == ErrorKind::BadInput => {
                    readings.has_unread_code = true
                }
                Some(netlist) => {
                    readings.provers.push(Prover::new(behaviour, connections, workspace, netlist?)?)
                }
            }
        }
        Ok(readings)
    }

    pub fn prove(&self, search_time: Duration) -> Result<Proof, Failure> {
        let mut all = Caveats::default();
        let mut undecided = None::<Error>;
        for prover in &self.provers {
            match prover.prove(search_time)? {
                Proof::Undecided(error) => undecided = undecided.or(Some(error)),
                Proof::Holds(Caveats { assumes, not_shown }) => {
                    all.assumes.extend(assumes);
                    all.not_shown.extend(not_shown);
                }
            }
        }
        if let Some(Unlisted { signal, list }) = &self.unlisted {
            let list = mlca_base::text::joined(list.split_whitespace(), " ");
            let why =
                format!("`{list}` leaves out `{signal}`, so simulation and synthesis may differ");
            return Err(unprovable(why, "complete the sensitivity list").into());
        }
        if self.has_unread_code {
            all.not_shown.push(SIMULATION_ONLY.to_owned());
        }
        [&mut all.assumes, &mut all.not_shown].into_iter().for_each(Vec::dedup);
        Ok(undecided.map_or(Proof::Holds(all), Proof::Undecided))
    }
}
