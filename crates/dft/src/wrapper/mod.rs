//! The circuit with its self-test: the same cells and ports, and our parts wired in between.

mod chains;
mod companions;
mod controller;
mod insertion;
mod instances;
mod parts;
mod safety;
mod selector;
mod text;

use std::collections::HashMap;

use mlca_base::error::Result;
use mlca_generator::design::port;
use mlca_netlist::netlist::{Instance, Netlist, Signal};
use mlca_netlist::scan::Sink;
pub use parts::Modules;
use selector::Selector;
pub use text::memory_module;

use super::Plan;

/// Our nets and instances start with this, and so do our ports where the circuit has their names.
const PREFIX: &str = "bist_";

/// One bit of a port of an instance.
#[derive(Clone)]
pub struct Terminal {
    pub instance: String,
    pub port: String,
    pub bit: usize,
}

impl Terminal {
    fn of(instance: &Instance, pin: usize) -> Self {
        Self { instance: instance.name.clone(), port: instance.cell.pins[pin].port.clone(), bit: 0 }
    }
}

/// Our ports. The clock is the circuit's, if it has one.
#[derive(Clone)]
pub struct Names {
    pub clk: String,
    pub rst: String,
    pub start: String,
    pub done: String,
    pub pass: String,
    pub signature: String,
    /// These are ports only if the seeds are in a memory of the user's.
    pub seed_address: String,
    pub seed_data: String,
}

impl Names {
    fn new(plan: &Plan) -> Self {
        let own = |name: &str| {
            let is_taken = plan.design.netlist.ports.iter().any(|port| port.vector.name == name);
            if is_taken { format!("{PREFIX}{name}") } else { name.to_owned() }
        };
        Self {
            clk: plan
                .clock_inputs()
                .first()
                .map_or_else(|| own(port::CLOCK), |(_, label)| label.clone()),
            rst: own("rst"),
            start: own("start"),
            done: own("done"),
            pass: own("pass"),
            signature: own("signature"),
            seed_address: own("seed_address"),
            seed_data: own("seed_data"),
        }
    }

    /// The ports that the test adds, apart from a clock.
    pub fn added(&self, plan: &Plan) -> Vec<&String> {
        let mut names = vec![&self.rst, &self.start, &self.done, &self.pass, &self.signature];
        if plan.external_rom().is_some() {
            names.extend([&self.seed_address, &self.seed_data]);
        }
        names
    }
}

pub struct Wrapper<'a> {
    pub plan: &'a Plan<'a>,
    /// The circuit's instances and nets keep their numbers.
    pub top: Netlist,
    pub names: Names,
    pub clock: Signal,
    /// For each driven input of the plan, the net that the logic now reads in its place.
    pub patterns: Vec<Signal>,
    selectors: Vec<Selector>,
    /// The flip-flops that retime a shifted bit, and those that hold an output.
    lockups: usize,
    held_outputs: usize,
    /// The pins of the circuit that are now those of a part.
    moved: HashMap<Sink, Terminal>,
}

impl<'a> Wrapper<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Result<Self> {
        insertion::insert(plan)
    }

    pub fn image_name(&self) -> String {
        format!("{}_seeds.hex", self.top.name)
    }

    /// Where a pin of the circuit is, for a fault to be put there.
    pub fn terminal(&self, sink: Sink) -> Terminal {
        if let Some(terminal) = self.moved.get(&sink) {
            return terminal.clone();
        }
        match sink {
            Sink::Observed(bit) => {
                Terminal { instance: format!("{PREFIX}observer"), port: "observed".to_owned(), bit }
            }
            Sink::Pin { instance, pin } => {
                Terminal::of(&self.plan.design.netlist.instances[instance], pin)
            }
        }
    }
}
