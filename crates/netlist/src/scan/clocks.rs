//! The clock inputs of a netlist, and the gates that they pass on their way to clock pins.

use indexmap::IndexMap;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use crate::clocks::{ClockLoads, ClockSearch};
use crate::library::{Behaviour, Direction, Expr};
use crate::names;
use crate::netlist::{Instance, Netlist, Origin, Signal};

pub struct Clocks {
    /// With their labels. The first is the clock of the test.
    pub inputs: Vec<(u32, String)>,
    /// Instances that pass a clock on.
    pub gates: BTreeSet<usize>,
    nets: HashSet<u32>,
    /// The nets that are the test's clock behind buffers, with whether they are inverted.
    copies: HashMap<u32, bool>,
}

impl Clocks {
    /// `drivers` has the instance and the pin that drive each net.
    pub fn new(
        netlist: &Netlist,
        drivers: &[Option<(usize, usize)>],
        test_clock: Option<u32>,
    ) -> Self {
        let gate_of = |net: u32| {
            let (index, _) = drivers[net as usize]?;
            matches!(netlist.instances[index].cell.behaviour, Behaviour::Gate).then_some(index)
        };
        let fan_in = |net: u32| {
            let Some(index) = gate_of(net) else { return Vec::new() };
            let gate = &netlist.instances[index];
            gate.cell.inputs().filter_map(|pin| gate.nets[pin].net()).collect()
        };
        let labels: IndexMap<u32, String> = netlist
            .port_bits(Direction::Input)
            .filter_map(|(signal, label)| Some((signal.net()?, label)))
            .collect();
        let search = ClockSearch::new(&labels, &clock_loads(netlist), fan_in);
        let inputs = ranked_inputs(netlist, labels, &search, test_clock);

        let mut clocks = Self {
            nets: inputs.iter().map(|(net, _)| *net).collect(),
            copies: inputs.iter().take(1).map(|(net, _)| (*net, false)).collect(),
            gates: BTreeSet::new(),
            inputs,
        };
        let gates = Vec::from_iter(search.cone.into_iter().filter_map(gate_of));
        clocks.spread(netlist, &gates);
        clocks
    }

    /// Follows the clocks through these gates, which are in no order.
    fn spread(&mut self, netlist: &Netlist, gates: &[usize]) {
        loop {
            let known = self.gates.len();
            for &index in gates {
                let gate = &netlist.instances[index];
                let takes_a_clock =
                    gate.cell.inputs().any(|pin| self.carries_a_clock(gate.nets[pin]));
                if takes_a_clock && self.gates.insert(index) {
                    self.add_outputs(gate);
                }
            }
            if self.gates.len() == known {
                return;
            }
        }
    }

    fn add_outputs(&mut self, gate: &Instance) {
        self.nets.extend(gate.driven().map(|(_, net)| net));
        for (pin, value) in &gate.cell.outputs {
            if let Some((input, inverts)) = as_buffer(value)
                && let Some(input) = gate.nets[input].net()
                && let Some(&is_inverted) = self.copies.get(&input)
                && let Some(output) = gate.nets[*pin].net()
            {
                self.copies.insert(output, is_inverted != inverts);
            }
        }
    }

    pub fn carries_a_clock(&self, signal: Signal) -> bool {
        signal.net().is_some_and(|net| self.nets.contains(&net))
    }

    pub fn is_the_test_clock(&self, signal: Signal, is_inverted: bool) -> bool {
        signal.net().is_some_and(|net| self.copies.get(&net) == Some(&is_inverted))
    }

    /// `None` if the flip-flop already takes the rising edge of the test's clock. Else its clock
    /// net, if it has one, and whether it takes the falling edge.
    pub fn domain(&self, flip_flop: &Instance) -> Option<(Option<u32>, bool)> {
        let clock = flip_flop.cell.flip_flop()?.clock;
        let signal = flip_flop.nets[clock.pin];
        (!self.is_the_test_clock(signal, clock.is_low)).then_some((signal.net(), clock.is_low))
    }
}

fn clock_loads(netlist: &Netlist) -> ClockLoads {
    let mut loads = ClockLoads::new();
    for instance in &netlist.instances {
        if let Some(element) = instance.cell.element()
            && let Some(net) = instance.nets[element.clock.pin].net()
        {
            *loads.entry(net).or_default() += usize::from(instance.cell.flip_flop().is_some());
        }
    }
    loads
}

/// The inputs that are clocks: the user's choice, and then those with the most flip-flops first.
fn ranked_inputs(
    netlist: &Netlist,
    labels: IndexMap<u32, String>,
    search: &ClockSearch,
    test_clock: Option<u32>,
) -> Vec<(u32, String)> {
    let mut ranks: HashMap<u32, usize> =
        search.clocks().map(|clock| (clock.net, clock.flip_flops)).collect();
    // A clock that only boxes take, such as the clock gates of a library, is known by its name.
    let boxes =
        netlist.instances.iter().filter(|it| matches!(it.cell.behaviour, Behaviour::Unknown));
    for net in boxes.flat_map(|it| &it.nets).filter_map(|signal| signal.net()) {
        if labels.get(&net).is_some_and(|label| names::is_clock(label)) {
            ranks.entry(net).or_default();
        }
    }
    // The last input of a `.bench` circuit is the clock that we gave it.
    if netlist.origin == Origin::Bench
        && let Some((&net, _)) = labels.last()
    {
        ranks.entry(net).or_default();
    }
    if let Some(net) = test_clock {
        ranks.insert(net, usize::MAX);
    }
    let mut inputs = Vec::from_iter(labels.into_iter().filter(|(net, _)| ranks.contains_key(net)));
    inputs.sort_by_key(|(net, _)| Reverse(ranks[net]));
    inputs
}

/// Its one input, and whether it inverts.
fn as_buffer(value: &Expr) -> Option<(usize, bool)> {
    match value {
        Expr::Pin(pin) => Some((*pin, false)),
        Expr::Not(inner) => as_buffer(inner).map(|(pin, inverts)| (pin, !inverts)),
        Expr::Gate(_, inputs) if inputs.len() == 1 => as_buffer(&inputs[0]),
        _ => None,
    }
}
