//! The clock inputs of a schematic, and the gates that they pass on their way to clock pins.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::json::Signal;
use crate::library::{Behaviour, Direction, Expr};
use crate::names;
use crate::schematic::{Instance, Origin, Schematic};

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
    pub fn new(
        schematic: &Schematic,
        drivers: &[Option<(usize, usize)>],
        test_clock: Option<u32>,
    ) -> Self {
        let labels: indexmap::IndexMap<_, _> = schematic
            .port_bits(Direction::Input)
            .filter_map(|(it, label)| Some((it.net()?, label)))
            .collect();
        let gate = |net: u32| {
            drivers[net as usize].filter(|(index, _)| {
                matches!(schematic.instances[*index].cell.behaviour, Behaviour::Gate)
            })
        };
        let behind = |net: u32| {
            let (mut nets, mut pending) = (BTreeSet::new(), vec![net]);
            while let Some(net) = pending.pop() {
                let instance = gate(net)
                    .filter(|_| !nets.contains(&net))
                    .map(|(index, _)| &schematic.instances[index]);
                pending.extend(
                    instance
                        .into_iter()
                        .flat_map(|it| it.cell.inputs().filter_map(|pin| it.nets[pin].net())),
                );
                nets.insert(net);
            }
            nets
        };
        // How many flip-flops each net clocks. A latch's enable may be a clock, but does not make one.
        let mut loads = std::collections::BTreeMap::<u32, usize>::new();
        for instance in &schematic.instances {
            if let Some(net) =
                instance.cell.element().and_then(|it| instance.nets[it.clock.pin].net())
            {
                *loads.entry(net).or_default() += usize::from(instance.cell.flip_flop().is_some());
            }
        }
        let (mut weights, mut cone) = (HashMap::<u32, usize>::new(), BTreeSet::new());
        for (&net, &load) in &loads {
            let nets = behind(net);
            let inputs =
                Vec::from_iter(nets.iter().copied().filter(|net| labels.contains_key(net)));
            let is_clock =
                |net: &u32| inputs.len() == 1 && load > 0 || names::is_clock(&labels[net]);
            inputs
                .iter()
                .copied()
                .filter(is_clock)
                .for_each(|net| *weights.entry(net).or_default() += load);
            cone.extend(nets);
        }
        // A clock that only boxes take, such as the gates of a library, is known by its name.
        let boxes = schematic
            .instances
            .iter()
            .filter(|it| matches!(it.cell.behaviour, Behaviour::Unknown))
            .flat_map(|it| &it.nets);
        let boxed = boxes
            .filter_map(|it| it.net())
            .filter(|net| labels.get(net).is_some_and(|label| names::is_clock(label)));
        let own = labels.keys().last().copied().filter(|_| schematic.origin == Origin::Bench);
        boxed.chain(own).for_each(|net| _ = weights.entry(net).or_default());
        weights.extend(test_clock.map(|net| (net, usize::MAX)));
        let mut inputs =
            Vec::from_iter(labels.into_iter().filter(|(net, _)| weights.contains_key(net)));
        inputs.sort_by_key(|(net, _)| std::cmp::Reverse(weights[net]));

        let (nets, copies) = (
            inputs.iter().map(|it| it.0).collect(),
            inputs.iter().take(1).map(|it| (it.0, false)).collect(),
        );
        let mut clocks = Self { inputs, gates: BTreeSet::new(), nets, copies };
        let candidates = Vec::from_iter(cone.into_iter().filter_map(|net| Some(gate(net)?.0)));
        while candidates
            .iter()
            .filter(|&&index| clocks.add(index, &schematic.instances[index]))
            .count()
            > 0
        {}
        clocks
    }

    /// Returns whether the gate is new to the network.
    fn add(&mut self, index: usize, gate: &Instance) -> bool {
        if !gate.cell.inputs().any(|pin| self.carries_a_clock(gate.nets[pin]))
            || !self.gates.insert(index)
        {
            return false;
        }
        self.nets.extend(gate.driven().map(|(_, net)| net));
        for (pin, value) in &gate.cell.outputs {
            let copy = as_buffer(value).and_then(|(input, inverts)| {
                Some(self.copies.get(&gate.nets[input].net()?)? ^ inverts)
            });
            self.copies.extend(gate.nets[*pin].net().zip(copy));
        }
        true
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

/// Its one input, and whether it inverts.
fn as_buffer(value: &Expr) -> Option<(usize, bool)> {
    match value {
        Expr::Pin(pin) => Some((*pin, false)),
        Expr::Not(inner) => as_buffer(inner).map(|(pin, inverts)| (pin, !inverts)),
        Expr::Gate(_, inputs) if inputs.len() == 1 => as_buffer(&inputs[0]),
        _ => None,
    }
}
