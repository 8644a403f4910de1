//! A Yosys netlist as symbolic logic, one clock at a time.
//!
//! Whatever a two-valued, single-clock model would get wrong is refused: latches, gated or
//! inverted clocks, loops, and nets with two drivers. Undefined values are free variables.

use std::collections::{HashMap, HashSet};

use super::cells::{Control, Driver, Obstacle, Storage, drivers};
use super::json::{Netlist, Signal};
use crate::math::logic::{Formula, Logic, Wire};

pub struct Gates<'a> {
    netlist: &'a Netlist,
    drivers: HashMap<u32, Driver>,
    clock: &'a str,
    resets: Vec<&'a str>,
}

/// The values of the nets between two clock edges.
#[derive(Default)]
pub struct Frame {
    values: HashMap<u32, Wire>,
    /// What the flip-flops hold, by output net. Those not given become free variables.
    pub registers: HashMap<u32, Wire>,
    clock: Option<Wire>,
    resets: Vec<Wire>,
}

impl<'a> Gates<'a> {
    /// `resets` names the only ports that may reset flip-flops asynchronously.
    pub fn new(
        netlist: &'a Netlist,
        clock: &'a str,
        resets: Vec<&'a str>,
    ) -> Result<Self, Obstacle> {
        Ok(Self { netlist, drivers: drivers(netlist)?, clock, resets })
    }

    /// A frame with these values on the input ports. Other inputs, the clock too, are free.
    pub fn frame<'n>(
        &self,
        formula: &mut Formula,
        inputs: impl IntoIterator<Item = (&'n str, &'n [Wire])>,
    ) -> Frame {
        let clock = [formula.variable()];
        let mut frame = Frame { clock: Some(clock[0]), ..Frame::default() };
        let mut drive = |name: &str, wires: &[Wire]| {
            let bits = self.netlist.ports.get(name).map_or(&[][..], |port| &port.bits);
            for (bit, &wire) in bits.iter().zip(wires) {
                if let Signal::Net(net) = bit {
                    frame.values.insert(*net, wire);
                }
            }
            if self.resets.contains(&name) {
                frame.resets.extend(wires.first());
            }
        };
        drive(self.clock, &clock);
        inputs.into_iter().for_each(|(name, wires)| drive(name, wires));
        frame
    }

    pub fn port(
        &self,
        formula: &mut Formula,
        frame: &mut Frame,
        name: &str,
    ) -> Result<Vec<Wire>, Obstacle> {
        let port =
            self.netlist.ports.get(name).ok_or_else(|| format!("it has no port `{name}`"))?;
        port.bits.iter().map(|&bit| self.value(formula, frame, bit)).collect()
    }

    /// What the flip-flop that drives `net` holds after the clock edge that ends the frame.
    pub fn next(
        &self,
        formula: &mut Formula,
        frame: &mut Frame,
        net: u32,
    ) -> Result<Wire, Obstacle> {
        let Some(Driver::Storage(Storage { edge: Some(edge), levels })) = self.drivers.get(&net)
        else {
            return Err(format!("{} is not a flip-flop", self.netlist.name_of(net)));
        };
        let clock = self.value(formula, frame, edge.pin)?.inverted_if(edge.is_low);
        if Some(clock) != frame.clock {
            let name = self.netlist.name_of(net);
            return Err(format!(
                "{name} is not clocked directly by the rising edge of `{}`",
                self.clock
            ));
        }
        let data = self.value(formula, frame, edge.value)?;
        // Evaluates the reset pins, which `with_resets` then finds.
        self.value(formula, frame, Signal::Net(net))?;
        self.with_resets(formula, frame, net, levels, data)
    }

    fn with_resets(
        &self,
        formula: &mut Formula,
        frame: &Frame,
        net: u32,
        resets: &[Control],
        held: Wire,
    ) -> Result<Wire, Obstacle> {
        resets.iter().try_fold(held, |held, reset| {
            let [pin, value] = [reset.pin, reset.value].map(|pin| known(formula, frame, pin));
            if frame.resets.iter().chain([&Wire::FALSE]).all(|port| port.node() != pin.node()) {
                let name = self.netlist.name_of(net);
                return Err(format!(
                    "{name} is reset asynchronously by something other than the reset port"
                ));
            }
            Ok(formula.select(pin.inverted_if(reset.is_low), value, held))
        })
    }

    /// Depth-first with a stack of our own, since netlists can be deep.
    pub fn value(
        &self,
        formula: &mut Formula,
        frame: &mut Frame,
        signal: Signal,
    ) -> Result<Wire, Obstacle> {
        let mut stack = Vec::from_iter(unknown_net(frame, signal));
        let mut open: HashSet<u32> = stack.iter().copied().collect();
        while let Some(&net) = stack.last() {
            let driver = self.drivers.get(&net);
            let comes_from = |what| Err(format!("{} comes from {what}", self.netlist.name_of(net)));
            let pins = match driver {
                None | Some(Driver::Remark | Driver::Memory | Driver::BlackBox) => Vec::new(),
                Some(Driver::Gate(_, inputs)) => inputs.clone(),
                Some(Driver::Storage(Storage { edge: None, .. })) => return comes_from("a latch"),
                Some(Driver::Storage(Storage { levels, .. })) => {
                    levels.iter().flat_map(|reset| [reset.pin, reset.value]).collect()
                }
                Some(Driver::Other(kind)) => return comes_from(kind),
            };
            if let Some(input) = pins.iter().find_map(|&signal| unknown_net(frame, signal)) {
                if !open.insert(input) {
                    return Err(format!(
                        "{} is in a combinational loop",
                        self.netlist.name_of(input)
                    ));
                }
                stack.push(input);
                continue;
            }
            let wire = match driver {
                Some(Driver::Storage(storage)) => {
                    let held = *frame.registers.entry(net).or_insert_with(|| formula.variable());
                    self.with_resets(formula, frame, net, &storage.levels, held)?
                }
                Some(Driver::Gate(function, _)) => {
                    let inputs = Vec::from_iter(pins.iter().map(|&pin| known(formula, frame, pin)));
                    function.apply(formula, &inputs)
                }
                _ => formula.variable(),
            };
            frame.values.insert(net, wire);
            stack.pop();
        }
        Ok(known(formula, frame, signal))
    }
}

fn unknown_net(frame: &Frame, signal: Signal) -> Option<u32> {
    signal.net().filter(|net| !frame.values.contains_key(net))
}

fn known(formula: &mut Formula, frame: &Frame, signal: Signal) -> Wire {
    match signal {
        Signal::Net(net) => frame.values[&net],
        Signal::Constant(value) => formula.constant(value),
        Signal::Undefined => formula.variable(),
    }
}
