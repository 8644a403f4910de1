//! A netlist as a scan test sees it: the logic between what the test drives and what it observes.

mod clocks;
mod logic;

use std::collections::HashSet;

pub use clocks::Clocks;
use indexmap::IndexMap;
use mlca_base::error::{Error, Result};

use super::circuit::Circuit;
use super::library::{Behaviour, Direction};
use super::netlist::{NetNames, Netlist, Origin, Signal};
use super::registers::natural;

/// What an input pin of a cell is to the test.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Part of the logic that is tested.
    Data,
    /// The clock of a flip-flop.
    Clock,
    /// A set or a reset, with whether it is active low.
    Asynchronous(bool),
    /// It takes a clock into a gate, a latch or a box.
    ClockNetwork,
    /// It leads out of the logic that is tested, so its net is observed.
    Boundary,
}

/// Where a pin of the circuit is in the netlist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sink {
    Pin {
        instance: usize,
        pin: usize,
    },
    /// A place among [`ScanView::observed`].
    Observed(usize),
}

pub struct ScanView {
    pub clocks: Clocks,
    /// The nets that the test drives, in the order of the circuit's primary inputs.
    pub driven: IndexMap<u32, String>,
    /// In the order of the circuit's primary outputs.
    pub observed: Vec<(Signal, String)>,
    /// Instances, in the order of the circuit's flip-flops.
    pub flip_flops: Vec<usize>,
    /// The pins that no pattern tests, by the reason.
    pub untested: IndexMap<&'static str, Vec<String>>,
    /// For each net: the instance and the pin that drive it.
    drivers: Vec<Option<(usize, usize)>>,
}

/// The circuit, with the sink of each of its pins.
pub struct ScanLogic {
    pub circuit: Circuit,
    pub sinks: Vec<Option<Sink>>,
}

impl ScanView {
    /// `test_clock` is an input that the user says is a clock.
    pub fn new(netlist: &Netlist, test_clock: Option<u32>) -> Result<Self> {
        let drivers = drivers(netlist)?;
        let clocks = Clocks::new(netlist, &drivers, test_clock);
        let instances = &netlist.instances;
        let mut flip_flops = Vec::from_iter(
            (0..instances.len()).filter(|&index| instances[index].cell.flip_flop().is_some()),
        );
        if netlist.origin != Origin::Bench {
            flip_flops.sort_by_cached_key(|&index| {
                let instance = &instances[index];
                (clocks.domain(instance), natural(&netlist.spelt_by_yosys(&instance.name)))
            });
        }
        let mut view = Self {
            clocks,
            driven: IndexMap::new(),
            observed: Vec::new(),
            flip_flops,
            untested: IndexMap::new(),
            drivers,
        };
        view.choose_observed(netlist);
        view.choose_driven(netlist);
        Ok(view)
    }

    pub fn role(&self, netlist: &Netlist, instance: usize, pin: usize) -> Role {
        let cell = &netlist.instances[instance].cell;
        let net = netlist.instances[instance].nets[pin];
        match &cell.behaviour {
            Behaviour::FlipFlop(element) if element.clock.pin == pin => Role::Clock,
            Behaviour::FlipFlop(element) => element
                .asynchronous()
                .find(|it| it.pin == pin)
                .map_or(Role::Data, |it| Role::Asynchronous(it.is_low)),
            Behaviour::Gate if !self.clocks.gates.contains(&instance) => Role::Data,
            _ if self.clocks.carries_a_clock(net) => Role::ClockNetwork,
            _ => Role::Boundary,
        }
    }

    /// Each input pin of the netlist, with its role.
    pub fn pins<'a>(&'a self, netlist: &'a Netlist) -> impl Iterator<Item = (usize, usize, Role)> {
        let instances = netlist.instances.iter().enumerate();
        instances.flat_map(move |(index, it)| {
            it.cell.inputs().map(move |pin| (index, pin, self.role(netlist, index, pin)))
        })
    }

    /// Whether a gate or a flip-flop of the tested logic drives it.
    fn is_computed(&self, netlist: &Netlist, net: u32) -> bool {
        self.drivers[net as usize].is_some_and(|(instance, _)| {
            matches!(
                netlist.instances[instance].cell.behaviour,
                Behaviour::Gate | Behaviour::FlipFlop(_)
            ) && !self.clocks.gates.contains(&instance)
        })
    }

    /// The outputs, and whatever feeds a box, a latch, a clock gate or a reset.
    fn choose_observed(&mut self, netlist: &Netlist) {
        let is_bench = netlist.origin == Origin::Bench;
        let mut seen = HashSet::new();
        let inputs: HashSet<_> =
            netlist.port_bits(Direction::Input).map(|(signal, _)| signal).collect();
        let is_logic =
            |signal: Signal| signal.net().is_some_and(|net| self.is_computed(netlist, net));
        let is_data = |signal: Signal| {
            is_logic(signal) || inputs.contains(&signal) && !self.clocks.carries_a_clock(signal)
        };
        let outputs =
            netlist.port_bits(Direction::Output).chain(netlist.port_bits(Direction::Both));
        // One net observed twice would cancel itself in the compactor.
        let mut observed = Vec::from_iter(
            outputs.filter(|(signal, _)| is_data(*signal) && (seen.insert(*signal) || is_bench)),
        );
        let mut untested = IndexMap::<_, Vec<_>>::new();
        if !is_bench {
            for (index, pin, role) in self.pins(netlist) {
                let net = netlist.instances[index].nets[pin];
                let label = || netlist.instances[index].label(pin);
                let is_observed = role != Role::Data && is_logic(net) && seen.insert(net);
                if is_observed {
                    observed.push((net, label()));
                }
                let reason = match role {
                    Role::Data => continue,
                    Role::Boundary if is_observed => continue,
                    Role::Clock => "clock pins",
                    Role::Asynchronous(_) => "set and reset pins",
                    Role::ClockNetwork => "clock network",
                    Role::Boundary => "other pins of boxes, latches and gates",
                };
                untested.entry(reason).or_default().push(label());
            }
        }
        for instance in self.clocks.gates.iter().map(|&index| &netlist.instances[index]) {
            untested
                .entry("clock network")
                .or_default()
                .extend(instance.driven().map(|(pin, _)| instance.label(pin)));
        }
        (self.observed, self.untested) = (observed, untested);
    }

    /// The inputs, and any other net that the logic reads and does not compute.
    fn choose_driven(&mut self, netlist: &Netlist) {
        let mut is_data = vec![false; netlist.nets as usize];
        let mut is_read = vec![false; netlist.nets as usize];
        let pins =
            self.pins(netlist).map(|(index, pin, role)| (netlist.instances[index].nets[pin], role));
        for (signal, role) in
            pins.chain(self.observed.iter().map(|(signal, _)| (*signal, Role::Data)))
        {
            if let Signal::Net(net) = signal {
                (is_read[net as usize], is_data[net as usize]) =
                    (true, is_data[net as usize] || role == Role::Data);
            }
        }
        let inputs = netlist
            .port_bits(Direction::Input)
            .filter_map(|(signal, label)| Some((signal.net()?, label)));
        let is_unused =
            |net: u32| !is_read[net as usize] && !self.clocks.carries_a_clock(Signal::Net(net));
        let mut driven = IndexMap::from_iter(
            inputs.filter(|(net, _)| is_data[*net as usize] || is_unused(*net)),
        );
        let others = Vec::from_iter((0..netlist.nets).filter(|&net| {
            is_data[net as usize] && !self.is_computed(netlist, net) && !driven.contains_key(&net)
        }));
        let names = (!others.is_empty()).then(|| NetNames::new(netlist));
        driven.extend(
            others
                .into_iter()
                .filter_map(|net| Some((net, names.as_ref()?.label(Signal::Net(net))))),
        );
        self.driven = driven;
    }
}

/// Only tri-state drivers and boxes may share a net.
fn drivers(netlist: &Netlist) -> Result<Vec<Option<(usize, usize)>>> {
    let mut drivers = vec![None; netlist.nets as usize];
    let inputs: HashSet<_> =
        netlist.port_bits(Direction::Input).map(|(signal, _)| signal).collect();
    let may_share = |index: usize| {
        matches!(
            netlist.instances[index].cell.behaviour,
            Behaviour::TriState(_) | Behaviour::Unknown
        )
    };
    for (index, instance) in netlist.instances.iter().enumerate() {
        for (pin, net) in instance.driven() {
            let is_shared = drivers[net as usize]
                .replace((index, pin))
                .is_some_and(|(other, _)| !may_share(other) || !may_share(index));
            if is_shared || inputs.contains(&Signal::Net(net)) && !may_share(index) {
                let name = NetNames::new(netlist).label(Signal::Net(net));
                return Err(Error::input(
                    format!("net `{name}` has several drivers"),
                    "drive it from one place",
                ));
            }
        }
    }
    Ok(drivers)
}
