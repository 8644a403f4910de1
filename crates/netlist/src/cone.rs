//! An order of the gates, flip-flops and latches that some outputs of a netlist depend on.

use std::collections::{HashMap, HashSet, VecDeque};

use super::cells::{Control, Driver, GateKind, Obstacle, Storage, drivers};
use super::netlist::{Netlist, Signal};
use super::topological::{Graph, Walk};

/// Every signal here is defined: each `x`, `z` and open pin has become a net of its own, in `floating`.
#[derive(Default)]
pub struct Cone {
    /// Each comes after the gates that it reads.
    pub gates: Vec<(u32, GateKind, Vec<Signal>)>,
    /// Nearest to the first output first.
    pub storage: Vec<(u32, Storage)>,
    /// Nets that nothing in the netlist drives, input ports included.
    pub floating: Vec<u32>,
    /// Every net is below this.
    pub nets: u32,
}

struct Ordering<'a> {
    netlist: &'a Netlist,
    drivers: HashMap<u32, Driver>,
    done: HashSet<u32>,
    /// Storage whose pins have yet to be followed, by its place in the cone.
    waiting: VecDeque<usize>,
    cone: Cone,
}

impl Cone {
    /// `outputs` are replaced by their signals in the cone.
    pub fn new(netlist: &Netlist, outputs: &mut [Vec<Signal>]) -> Result<Self, Obstacle> {
        let mut drivers = drivers(netlist)?;
        let mut nets = netlist.connected_nets().max().map_or(0, |net| net + 1);
        super::latch_loops::cut(netlist, &mut drivers, &mut nets);
        let cone = Self { nets, ..Self::default() };
        let mut ordering =
            Ordering { netlist, drivers, done: HashSet::new(), waiting: VecDeque::new(), cone };
        let mut walk = Walk::default();
        let mut visit = |ordering: &mut Ordering, signal: &mut Signal| {
            ordering.cone.define(signal);
            walk.visit(ordering, *signal)
        };
        for (index, output) in outputs.iter_mut().enumerate() {
            for signal in output.iter_mut() {
                visit(&mut ordering, signal)?;
            }
            if index == 0 {
                ordering.cone.put_shared_storage_last(output);
            }
            while let Some(place) = ordering.waiting.pop_front() {
                let mut storage = ordering.cone.storage[place].1.clone();
                for Control { pin, value, .. } in storage.edge.iter_mut().chain(&mut storage.levels)
                {
                    visit(&mut ordering, pin)?;
                    visit(&mut ordering, value)?;
                }
                ordering.cone.storage[place].1 = storage;
            }
        }
        Ok(ordering.cone)
    }

    /// What both ends of an output depend on is likely a flag that follows from the other bits.
    fn put_shared_storage_last(&mut self, output: &[Signal]) {
        let mut ends = HashMap::<Signal, u8>::new();
        for (&signal, end) in output.first().into_iter().chain(output.last()).zip([1, 2]) {
            *ends.entry(signal).or_default() |= end;
        }
        for (net, _, inputs) in self.gates.iter().rev() {
            if let Some(&end) = ends.get(&Signal::Net(*net)) {
                inputs.iter().for_each(|&input| *ends.entry(input).or_default() |= end);
            }
        }
        self.storage.sort_by_key(|(net, _)| ends.get(&Signal::Net(*net)) == Some(&3));
    }

    /// Gives an undefined value a net of its own.
    fn define(&mut self, signal: &mut Signal) {
        if !signal.is_defined() {
            *signal = Signal::Net(self.nets);
            self.nets += 1;
        }
    }
}

impl Graph for Ordering<'_> {
    type Error = Obstacle;

    fn input(&mut self, net: u32, place: usize) -> Option<Signal> {
        let Driver::Gate(_, inputs) = self.drivers.get_mut(&net)? else { return None };
        let input = inputs.get_mut(place)?;
        self.cone.define(input);
        Some(*input)
    }

    fn is_done(&self, net: u32) -> bool {
        self.done.contains(&net)
    }

    fn loop_through(&self, net: u32) -> Obstacle {
        format!("{} is in a combinational loop", self.netlist.name_of(net))
    }

    fn finish(&mut self, net: u32) -> Result<(), Obstacle> {
        self.done.insert(net);
        match self.drivers.remove(&net) {
            None | Some(Driver::Remark | Driver::Memory | Driver::BlackBox) => {
                self.cone.floating.push(net)
            }
            Some(Driver::Gate(function, inputs)) => self.cone.gates.push((net, function, inputs)),
            Some(Driver::Storage(storage)) => {
                self.waiting.push_back(self.cone.storage.len());
                self.cone.storage.push((net, storage));
            }
            Some(Driver::Other(kind)) => {
                return Err(format!("{} comes from {kind}", self.netlist.name_of(net)));
            }
        }
        Ok(())
    }
}
