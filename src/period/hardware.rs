//! A netlist as a machine that takes one step for each cycle of its clock.

use std::collections::{BTreeSet, HashMap, HashSet};

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_netlist::PortOptions;
use mlca_netlist::cells::Obstacle;
use mlca_netlist::clocks::{ClockLoads, ClockSearch};
use mlca_netlist::cone::Cone;
use mlca_netlist::events::{Events, Races};
use mlca_netlist::netlist::{Netlist, Signal};
use mlca_netlist::registers::{self, Flop};
use mlca_netlist::xag::{Literal, Xag};

use super::machine::{Level, Machine, constant, variable};
use super::pins::Pins;

pub struct Hardware {
    pub pins: Pins,
    /// The outputs that count, by their places among the ports.
    pub observed: Vec<usize>,
    pub clock: usize,
    /// The inputs that set or clear flip-flops without the clock.
    pub async_inputs: BTreeSet<usize>,
    pub flops: Vec<Flop>,
    pub power_up: Vec<Level>,
    /// From one low phase of the clock to the next. Each output bit is there twice: in the low
    /// phase, and then in the high phase if that shows anything more. Those that do not count are 0.
    pub machine: Machine,
}

fn unreadable(why: Obstacle) -> Error {
    Error::unestablished(
        format!("the period cannot be established: {why}"),
        "change that, or choose a module inside with --top",
    )
}

impl Hardware {
    pub fn new(netlist: &Netlist, options: &PortOptions, has_records: bool) -> Result<Self> {
        let pins = Pins::new(netlist);
        let only = options.player("state").flatten().map(|name| pins.output(name)).transpose()?;
        let is_observed =
            |&port: &usize| only.is_none_or(|only| only.name == pins.outputs[port].name);
        let observed: Vec<_> = (0..pins.outputs.len()).filter(is_observed).collect();
        let mut outputs = Vec::new();
        for (index, port) in pins.outputs.iter().enumerate() {
            let bits = port.signals.iter();
            outputs.extend(
                bits.map(
                    |&bit| if observed.contains(&index) { bit } else { Signal::Constant(false) },
                ),
            );
        }
        let declared = if has_records { Vec::new() } else { registers::declared(netlist) };
        let (cone, outputs) = whole_registers(netlist, outputs, &declared).map_err(unreadable)?;
        if cone.storage.is_empty() {
            let cause = format!("no output of `{}` depends on a flip-flop", netlist.name);
            return Err(Error::input(
                cause,
                "give the module that holds the state, or choose it with --top",
            ));
        }
        let inputs =
            Vec::from_iter(pins.inputs.iter().flat_map(|port| &port.signals).map(|bit| bit.net()));
        let clock = match options.player("clk") {
            Some(name) => pins.select_one(name.unwrap_or_default())?,
            None => find_clock(&cone, &inputs, &pins)?,
        };
        let stored = Vec::from_iter(cone.storage.iter().map(|(net, _)| *net));
        let flops = registers::named(netlist, &stored, &declared);
        let initial = &netlist.initial_values;
        let power_up = flops.iter().map(|flop| initial.get(&flop.net).copied()).collect();
        let wiring = Wiring { netlist, cone: &cone, flops: &flops, inputs: &inputs, clock };
        let machine = wiring.one_clock(&outputs).map_err(unreadable)?;
        let flip_flops =
            cone.storage.iter().map(|(_, storage)| storage).filter(|it| it.edge.is_some());
        let async_inputs = inputs_behind(
            flip_flops.flat_map(|it| &it.levels).filter_map(|it| it.pin.net()).collect(),
            &cone,
            &inputs,
        );
        Ok(Self { pins, observed, clock, async_inputs, flops, power_up, machine })
    }

    pub fn names(&self, flops: impl IntoIterator<Item = usize>) -> String {
        registers::listed(flops.into_iter().map(|flop| &self.flops[flop]))
    }
}

/// The cone of the outputs, and of the remaining bits of each register that has some in it.
fn whole_registers(
    netlist: &Netlist,
    outputs: Vec<Signal>,
    declared: &[Vec<u32>],
) -> Result<(Cone, Vec<Signal>), Obstacle> {
    let mut roots = [outputs.clone()];
    let cone = Cone::new(netlist, &mut roots)?;
    let stored: HashSet<_> = cone.storage.iter().map(|(net, _)| *net).collect();
    let used = declared.iter().filter(|nets| nets.iter().any(|net| stored.contains(net))).flatten();
    let spare =
        Vec::from_iter(used.filter(|net| !stored.contains(net)).map(|&net| Signal::Net(net)));
    if spare.is_empty() {
        let [outputs] = roots;
        return Ok((cone, outputs));
    }
    let mut roots = [outputs, spare];
    let cone = Cone::new(netlist, &mut roots)?;
    let [outputs, _] = roots;
    Ok((cone, outputs))
}

/// The inputs that reach these nets through gates alone.
fn inputs_behind(mut nets: HashSet<u32>, cone: &Cone, inputs: &[Option<u32>]) -> BTreeSet<usize> {
    for (net, _, pins) in cone.gates.iter().rev() {
        if nets.contains(net) {
            nets.extend(pins.iter().filter_map(|pin| pin.net()));
        }
    }
    (0..inputs.len()).filter(|&bit| inputs[bit].is_some_and(|net| nets.contains(&net))).collect()
}

/// The place among the input bits of the one that clocks everything.
fn find_clock(cone: &Cone, inputs: &[Option<u32>], pins: &Pins) -> Result<usize> {
    // Latches count only where there is no flip-flop.
    let has_edges = cone.storage.iter().any(|(_, storage)| storage.edge.is_some());
    let mut loads = ClockLoads::new();
    for (_, storage) in &cone.storage {
        let control = if has_edges { storage.edge.as_ref() } else { storage.levels.first() };
        if let Some(net) = control.and_then(|control| control.pin.net()) {
            *loads.entry(net).or_default() += usize::from(has_edges);
        }
    }
    let gates: HashMap<_, _> = cone.gates.iter().map(|(net, _, pins)| (*net, pins)).collect();
    let fan_in = |net| {
        gates.get(&net).map_or(Vec::new(), |pins| pins.iter().filter_map(|pin| pin.net()).collect())
    };
    let labels =
        inputs.iter().enumerate().filter_map(|(bit, net)| Some(((*net)?, pins.name(&[bit]))));
    let search = ClockSearch::new(&labels.collect(), &loads, fan_in);
    if let Some(clock) = search.common_clock()
        && let Some(bit) = inputs.iter().position(|&net| net == Some(clock.net))
    {
        return Ok(bit);
    }
    let Some(first) = search.candidates.first() else {
        let cure = "choose the module that has the clock, with --top";
        return Err(Error::input("no input clocks the flip-flops", cure));
    };
    let names = joined(search.candidates.iter().map(|candidate| &candidate.label), ", ");
    Err(Error::input(
        format!("several inputs could be the clock: {names}"),
        format!("choose one, as in --port clk={}; the others are then held", first.label),
    ))
}

struct Wiring<'a> {
    netlist: &'a Netlist,
    cone: &'a Cone,
    flops: &'a [Flop],
    inputs: &'a [Option<u32>],
    clock: usize,
}

impl Wiring<'_> {
    fn one_clock(&self, outputs: &[Signal]) -> Result<Machine, Obstacle> {
        let mut xag = Xag::default();
        let inputs = self.flops.len()..self.flops.len() + self.inputs.len();
        xag.variables(inputs.end);
        let ports = self
            .inputs
            .iter()
            .zip(inputs.clone())
            .filter_map(|(net, index)| Some(((*net)?, variable(index))));
        let mut drive: HashMap<_, _> = ports.collect();
        for &net in &self.cone.floating {
            // A variable that is given a value and never assigned is a constant.
            let value = self.netlist.initial_values.get(&net).copied().map(constant);
            drive.entry(net).or_insert_with(|| value.unwrap_or_else(|| xag.variable()));
        }
        let variables = xag.nodes().len() - 1;
        let clock =
            |level| Vec::from_iter(self.inputs[self.clock].map(|net| (net, constant(level))));
        drive.extend(clock(false));

        let places: HashMap<_, _> =
            self.flops.iter().enumerate().map(|(index, flop)| (flop.net, index)).collect();
        let held: Vec<Literal> =
            self.cone.storage.iter().map(|(net, _)| variable(places[net])).collect();
        let mut events = Events::new(self.cone, Races::NewValue);
        let low = events.rest(&mut xag, &Vec::from_iter(drive), &held)?;
        let high = events.after(&mut xag, &low, &clock(true))?;
        let after = events.after(&mut xag, &high, &clock(false))?;
        if let Some(net) = events.racing {
            return Err(format!(
                "the data of {} changes at its own clock edge, which is a race",
                self.netlist.name_of(net)
            ));
        }
        let next = self.flops.iter().map(|flop| after.get(Signal::Net(flop.net))).collect();
        let phases = outputs.iter().flat_map(|&signal| {
            let shows_more = high.get(signal) != after.get(signal);
            [low.get(signal), if shows_more { high.get(signal) } else { low.get(signal) }]
        });
        Ok(Machine::new(xag, inputs, variables, next, phases.collect()))
    }
}
