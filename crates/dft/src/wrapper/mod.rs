//! The circuit with its self-test: the same cells and ports, and our parts wired in between.

mod chains;
mod companions;
mod insertion;
mod instances;
mod parts;
mod safety;
mod text;

use std::collections::HashMap;

use mlca_base::error::Result;
use mlca_netlist::json::Signal;
use mlca_netlist::scan::Sink;
use mlca_netlist::schematic::Schematic;
pub use parts::Modules;
pub use text::memory_module;

use super::Plan;

/// Our nets and instances start with this, and so do our ports where the circuit has their names.
const PREFIX: &str = "bist_";

/// One bit of a port of an instance.
pub type Terminal = (String, String, usize);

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

/// A part that gives pins other values while one signal of the controller is high. Each row has
/// ports of its own, since Icarus takes quadratic time on a wide bus whose bits change one by one.
pub struct Selector {
    pub name: &'static str,
    pub purpose: &'static str,
    select: Signal,
    rows: Vec<Row>,
}

struct Row {
    functional: Signal,
    /// `None` is 0.
    test: Option<Signal>,
    inverts: bool,
    output: Signal,
}

pub struct Wrapper<'a> {
    pub plan: &'a Plan<'a>,
    /// The circuit's instances and nets keep their numbers.
    pub top: Schematic,
    pub names: Names,
    pub clock: Signal,
    selectors: Vec<Selector>,
    /// The flip-flops that retime a shifted bit, and those that hold an output.
    lockups: usize,
    held_outputs: usize,
    /// The pins of the circuit that are now those of a part.
    moved: HashMap<Sink, Terminal>,
    /// The resets that end a test, each with its level.
    pub restarts: Vec<String>,
    /// What an engineer should know before using it.
    pub warnings: Vec<String>,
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
        self.moved.get(&sink).cloned().unwrap_or_else(|| match sink {
            Sink::Observed(place) => (format!("{PREFIX}observer"), "observed".to_owned(), place),
            Sink::Pin { instance, pin } => {
                let instance = &self.plan.design.schematic.instances[instance];
                (instance.name.clone(), instance.cell.pins[pin].port.clone(), 0)
            }
        })
    }
}
