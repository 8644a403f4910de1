//! The gates, flip-flops and latches that some outputs of a netlist depend on.

use std::collections::{HashMap, VecDeque};

use super::cells::{Control, Driver, GateKind, Obstacle, Storage, drivers};
use super::json::{Netlist, Signal};

/// No signal here is [`Signal::Undefined`]: each `x` has become a net of its own, in `floating`.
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

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Open,
    Done,
}

struct Walk<'a> {
    netlist: &'a Netlist,
    drivers: HashMap<u32, Driver>,
    marks: HashMap<u32, Mark>,
    /// Storage whose pins have yet to be followed, by its place in the cone.
    waiting: VecDeque<usize>,
    cone: Cone,
}

impl Cone {
    /// `outputs` are replaced by their signals in the cone.
    pub fn new(netlist: &Netlist, outputs: &mut [Vec<Signal>]) -> Result<Self, Obstacle> {
        let (mut drivers, marks) = (drivers(netlist)?, HashMap::new());
        let mut nets = netlist.connected_nets().max().map_or(0, |net| net + 1);
        super::latch_loops::cut(netlist, &mut drivers, &mut nets);
        let cone = Self { nets, ..Self::default() };
        let mut walk = Walk { netlist, drivers, marks, waiting: VecDeque::new(), cone };
        for (index, output) in outputs.iter_mut().enumerate() {
            output.iter_mut().try_for_each(|signal| walk.visit(signal))?;
            if index == 0 {
                walk.cone.put_shared_storage_last(output);
            }
            while let Some(place) = walk.waiting.pop_front() {
                let mut storage = walk.cone.storage[place].1.clone();
                for Control { pin, value, .. } in storage.edge.iter_mut().chain(&mut storage.levels)
                {
                    walk.visit(pin).and_then(|()| walk.visit(value))?;
                }
                walk.cone.storage[place].1 = storage;
            }
        }
        Ok(walk.cone)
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

    fn new_net(&mut self) -> u32 {
        self.nets += 1;
        self.nets - 1
    }
}

impl Walk<'_> {
    /// Depth-first with a stack of our own, since netlists can be deep.
    fn visit(&mut self, signal: &mut Signal) -> Result<(), Obstacle> {
        if *signal == Signal::Undefined {
            *signal = Signal::Net(self.cone.new_net());
        }
        let Signal::Net(root) = *signal else { return Ok(()) };
        // Each net, with how many of its inputs have been entered.
        let mut path = Vec::from_iter((!self.marks.contains_key(&root)).then_some((root, 0)));
        while let Some((net, entered)) = path.pop() {
            self.marks.insert(net, Mark::Open);
            if let Some(Driver::Gate(_, inputs)) = self.drivers.get_mut(&net)
                && let Some(input) = inputs.get_mut(entered)
            {
                if *input == Signal::Undefined {
                    *input = Signal::Net(self.cone.new_net());
                }
                path.push((net, entered + 1));
                let Signal::Net(input) = *input else { continue };
                match self.marks.get(&input) {
                    None => path.push((input, 0)),
                    Some(Mark::Open) => {
                        let name = self.netlist.name_of(input);
                        return Err(format!("{name} is in a combinational loop"));
                    }
                    Some(Mark::Done) => {}
                }
                continue;
            }
            self.marks.insert(net, Mark::Done);
            self.add(net)?;
        }
        Ok(())
    }

    fn add(&mut self, net: u32) -> Result<(), Obstacle> {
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
