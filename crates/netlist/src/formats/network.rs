//! A flat network of sums of products and latches, which both formats describe.

use foldhash::HashSet;
use mlca_base::error::{Error, Result};
use mlca_base::text::abridged;
use mlca_generator::design::port;

use super::File;
use crate::netlist::Signal;
use crate::topological::{Graph, Walk};

pub type Net = u32;

#[derive(Default)]
pub struct Network {
    /// The name of the model, in a format that has one.
    pub name: Option<String>,
    pub(super) nets: Vec<Wire>,
    pub(super) inputs: Vec<Net>,
    /// None of them is an input too.
    pub(super) outputs: Vec<Net>,
    pub(super) instances: Vec<Instance>,
    /// The clock of the latches that name none.
    pub(super) clock: Option<Net>,
    taken: HashSet<String>,
}

pub(super) struct Wire {
    /// Unique, unless it is empty.
    pub name: String,
    pub driver: Option<Driver>,
    /// Where it is driven, or else first named.
    pub line: usize,
}

pub(super) enum Driver {
    Input,
    Cover(Cover),
    Latch(Latch),
}

#[derive(Clone)]
pub(super) struct Cover {
    pub inputs: Vec<Net>,
    /// Each has `0`, `1` or `-` for every input.
    pub cubes: Vec<String>,
    /// Whether the cubes say where the output is 0.
    pub is_inverted: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Latch {
    pub data: Net,
    pub trigger: Trigger,
    /// `None` for the network's clock.
    pub control: Option<Net>,
    pub initial: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Trigger {
    Rising,
    Falling,
    High,
    Low,
}

/// A black box or one of Yosys's cells, whose pins may go either way.
#[derive(Clone)]
pub(super) struct Instance {
    pub module: String,
    /// With their values as Verilog writes them.
    pub parameters: Vec<(String, String)>,
    pub pins: Vec<(String, Net)>,
}

impl Cover {
    /// The AND of nets, each of which is inverted if its flag is set.
    pub fn product(factors: &[(Net, bool)]) -> Self {
        let cube = factors.iter().map(|&(_, is_inverted)| if is_inverted { '0' } else { '1' });
        let inputs = factors.iter().map(|&(net, _)| net).collect();
        Self { inputs, cubes: vec![cube.collect()], is_inverted: false }
    }

    pub fn buffer(input: Net) -> Self {
        Self::product(&[(input, false)])
    }
}

impl Network {
    /// Whether Yosys must turn its own cells into logic.
    pub fn has_yosys_cells(&self) -> bool {
        self.instances.iter().any(|instance| instance.module.starts_with('$'))
    }

    /// A name that is taken gets a number.
    pub(super) fn add_net(&mut self, name: &str, line: usize) -> Net {
        let mut unique = name.to_owned();
        while !name.is_empty() && !self.taken.insert(unique.clone()) {
            unique += &format!("_{}", self.nets.len());
        }
        self.nets.push(Wire { name: unique, driver: None, line });
        self.nets.len() as Net - 1
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    pub(super) fn wire(&self, net: Net) -> &Wire {
        &self.nets[net as usize]
    }

    pub(super) fn drive(
        &mut self,
        net: Net,
        driver: Driver,
        file: File,
        line: usize,
    ) -> Result<()> {
        let wire = &mut self.nets[net as usize];
        if wire.driver.replace(driver).is_some() {
            let cause = format!("{} is already driven on line {}", wire.label(), wire.line);
            return Err(file.error(line, cause, "drive it from one place"));
        }
        wire.line = line;
        Ok(())
    }

    pub(super) fn latches(&self) -> impl Iterator<Item = (Net, &Latch)> {
        (0..).zip(&self.nets).filter_map(|(net, wire)| match &wire.driver {
            Some(Driver::Latch(latch)) => Some((net, latch)),
            _ => None,
        })
    }

    /// Gives the latches a clock, and checks the logic that a port, a latch or a box reads.
    pub(super) fn finish(mut self, file: File) -> Result<Self> {
        let mut read = self.outputs.clone();
        for (_, latch) in self.latches() {
            read.push(latch.data);
            read.extend(latch.control);
        }
        let pins = self.instances.iter().flat_map(|it| &it.pins).map(|&(_, net)| net);
        let mut is_done = vec![false; self.nets.len()];
        for net in pins {
            is_done[net as usize] = self.wire(net).driver.is_none();
            read.push(net);
        }
        let mut check = Check { network: &self, file, is_done };
        let mut walk = Walk::default();
        for &net in &read {
            walk.visit(&mut check, Signal::Net(net))?;
        }
        if self.clock.is_none() && self.latches().any(|(_, latch)| latch.control.is_none()) {
            self.clock = Some(self.spare_clock(read).unwrap_or_else(|| self.add_clock()));
        }
        Ok(self)
    }

    /// An input that is named as a clock, and that nothing reads.
    fn spare_clock(&self, read: Vec<Net>) -> Option<Net> {
        let mut read = HashSet::from_iter(read);
        read.extend(self.nets.iter().flat_map(Wire::fanin));
        let is_spare =
            |net: &Net| !read.contains(net) && crate::names::is_clock(&self.wire(*net).name);
        self.inputs.iter().copied().find(is_spare)
    }

    fn add_clock(&mut self) -> Net {
        let mut name = port::CLOCK.to_owned();
        while self.has_name(&name) {
            name.push('_');
        }
        let net = self.add_net(&name, 0);
        self.nets[net as usize].driver = Some(Driver::Input);
        self.inputs.insert(0, net);
        net
    }
}

impl Wire {
    fn fanin(&self) -> &[Net] {
        if let Some(Driver::Cover(cover)) = &self.driver { &cover.inputs } else { &[] }
    }

    fn label(&self) -> String {
        if self.name.is_empty() {
            return "a net of this line".to_owned();
        }
        format!("the net `{}`", abridged(&self.name))
    }
}

struct Check<'a> {
    network: &'a Network,
    file: File<'a>,
    is_done: Vec<bool>,
}

impl Check<'_> {
    fn refusal(&self, net: Net, fault: &str, cure: &str) -> Error {
        let wire = self.network.wire(net);
        self.file.error(wire.line, format!("{} {fault}", wire.label()), cure)
    }
}

impl Graph for Check<'_> {
    type Error = Error;

    fn input(&mut self, net: Net, place: usize) -> Option<Signal> {
        self.network.wire(net).fanin().get(place).copied().map(Signal::Net)
    }

    fn is_done(&self, net: Net) -> bool {
        self.is_done[net as usize]
    }

    fn finish(&mut self, net: Net) -> Result<()> {
        if self.network.wire(net).driver.is_none() {
            let cure = "drive it, or get the file again if it is cut short";
            return Err(self.refusal(net, "is read but not driven", cure));
        }
        self.is_done[net as usize] = true;
        Ok(())
    }

    fn loop_through(&self, net: Net) -> Error {
        self.refusal(net, "is in a combinational loop", "break the loop with a latch")
    }
}
