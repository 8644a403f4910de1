//! What keeps a test from harming what is round the circuit: memories, buses and other blocks.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::library::{Behaviour, Direction};
use mlca_netlist::names::{Hint, Purpose, write_enable};
use mlca_netlist::netlist::{Instance, MEMORIES, Signal};
use mlca_netlist::scan::Role;
use mlca_netlist::{Testable, Tie};

use super::{Isolation, Options};

#[derive(Default)]
pub struct Safety {
    pub guards: Vec<Guard>,
    pub held_outputs: Vec<HeldOutput>,
    /// Asserted in the closing phases.
    pub resets: Vec<CircuitReset>,
    /// What is not protected.
    pub warnings: Vec<String>,
}

/// A pin that stays at one level throughout a test.
pub struct Guard {
    pub instance: usize,
    pub pin: usize,
    pub level: bool,
}

pub struct HeldOutput {
    pub port: usize,
    pub bit: usize,
    pub value: HeldValue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeldValue {
    Level(bool),
    /// What it was at the edge that started the test.
    Last,
}

/// An input of the circuit that resets it.
pub struct CircuitReset {
    pub input: Signal,
    pub label: String,
    /// The level that asserts it.
    pub level: bool,
}

impl Safety {
    pub fn new(design: &Testable, options: &Options) -> Result<Self> {
        let mut safety = Self { resets: resets(design, options)?, ..Self::default() };
        for (index, instance) in design.netlist.instances.iter().enumerate() {
            safety.guard(design, index, instance);
        }
        let toggled = toggled_outputs(design);
        match &options.isolation {
            Some(isolation) => safety.held_outputs = held_outputs(design, &toggled, isolation)?,
            None if toggled.is_empty() => {}
            None => safety.warnings.push(
                "the outputs toggle at random during a test; --isolate holds them".to_owned(),
            ),
        }
        Ok(safety)
    }

    /// Switches a tri-state driver off, or holds writes off.
    fn guard(&mut self, design: &Testable, index: usize, instance: &Instance) {
        let mut add = |pin, level| self.guards.push(Guard { instance: index, pin, level });
        match (&instance.cell.behaviour, &design.netlist.memories) {
            (Behaviour::TriState(enable), _) => add(enable.pin, enable.is_low),
            (Behaviour::Unknown, Some(memories)) if instance.cell.name == MEMORIES => {
                for pin in instance.cell.inputs() {
                    let it = &instance.cell.pins[pin];
                    if memories.write_enables.contains(&(it.port.clone(), it.bit.unwrap_or(0))) {
                        add(pin, false);
                    }
                }
            }
            (Behaviour::Unknown, _) => self.guard_black_box(design, index, instance),
            _ => {}
        }
    }

    /// A black box's write enables are known only by their names. Where one does not tell its
    /// polarity, the box's clock is stopped: it is high when a test starts, so that makes no edge.
    fn guard_black_box(&mut self, design: &Testable, index: usize, instance: &Instance) {
        let mut add = |pin, level| self.guards.push(Guard { instance: index, pin, level });
        let mut is_protected = false;
        let mut has_open_polarity = false;
        for pin in instance.cell.inputs() {
            match write_enable(&instance.cell.pins[pin].port) {
                Some(Some(is_low)) => {
                    add(pin, is_low);
                    is_protected = true;
                }
                Some(None) => has_open_polarity = true,
                None => {}
            }
        }
        if has_open_polarity {
            is_protected = false;
            for pin in instance.cell.inputs() {
                if design.view.clocks.is_the_test_clock(instance.nets[pin], false) {
                    add(pin, true);
                    is_protected = true;
                }
            }
        }
        if !is_protected {
            self.warnings.push(format!(
                "the black box `{}` sees random inputs: no write enable of it is known",
                instance.name
            ));
        }
    }
}

/// The port and the bit of each output that a test would change.
fn toggled_outputs(design: &Testable) -> Vec<(usize, usize)> {
    let mut released = HashSet::new();
    for instance in &design.netlist.instances {
        if matches!(instance.cell.behaviour, Behaviour::TriState(_)) {
            released.extend(instance.driven().map(|(_, net)| net));
        }
    }
    let mut toggled = Vec::new();
    for (index, port) in design.netlist.ports.iter().enumerate() {
        for (bit, &signal) in port.vector.bits.iter().enumerate() {
            if port.direction == Direction::Output
                && signal.net().is_some_and(|net| !released.contains(&net))
                && !design.view.clocks.carries_a_clock(signal)
            {
                toggled.push((index, bit));
            }
        }
    }
    toggled
}

fn held_outputs(
    design: &Testable,
    toggled: &[(usize, usize)],
    isolation: &Isolation,
) -> Result<Vec<HeldOutput>> {
    let ports = &design.netlist.ports;
    let mut named = HashMap::new();
    for Tie { name, value } in &isolation.named {
        let Some(&(port, _)) = toggled.iter().find(|(port, _)| ports[*port].vector.name == *name)
        else {
            return Err(Error::input(
                format!("`{}` is not an output that a test toggles", name.escape_debug()),
                "correct --isolate; a test switches tri-state pins off by itself",
            ));
        };
        let Some(value) = Bits::from_number(ports[port].vector.bits.len(), value) else {
            let cause = format!("the value does not fit the output `{name}`");
            return Err(Error::input(cause, "correct --isolate"));
        };
        named.insert(port, value);
    }
    let hold = |&(port, bit): &(usize, usize)| {
        let level = named.get(&port).map(|value| value.get(bit)).or(isolation.rest);
        HeldOutput { port, bit, value: level.map_or(HeldValue::Last, HeldValue::Level) }
    };
    Ok(toggled.iter().map(hold).collect())
}

/// The inputs that the user names, or else those that reset flip-flops asynchronously or are named
/// as resets.
fn resets(design: &Testable, options: &Options) -> Result<Vec<CircuitReset>> {
    let netlist = &design.netlist;
    let inputs = IndexMap::<_, _>::from_iter(netlist.port_bits(Direction::Input));
    let mut levels = IndexMap::new();
    for (role, level) in [("rst", true), ("rst_n", false)] {
        let Some(Some(name)) = options.ports.player(role) else { continue };
        match inputs.iter().find(|(_, label)| *label == name) {
            Some((&input, _)) if options.resets_after => levels.insert(input, level),
            _ => {
                let cause = format!(
                    "`{}` is not a one-bit input, or --reset-after is not given",
                    name.escape_debug()
                );
                return Err(Error::input(cause, "correct --port"));
            }
        };
    }
    if options.resets_after && levels.is_empty() {
        for (&input, label) in &inputs {
            if let Some(Hint { purpose: Purpose::Reset, is_low, .. }) = Hint::of(label) {
                levels.insert(input, !is_low);
            }
        }
        for (instance, pin, role) in design.view.pins(netlist) {
            let net = netlist.instances[instance].nets[pin];
            if let Role::Asynchronous(is_low) = role
                && inputs.contains_key(&net)
            {
                levels.insert(net, !is_low);
            }
        }
        if levels.is_empty() {
            return Err(Error::input(
                "--reset-after finds no reset among the circuit's inputs",
                "name it: --port rst=NAME, or --port rst_n=NAME",
            ));
        }
    }
    let reset = |(input, level)| CircuitReset { input, label: inputs[&input].clone(), level };
    Ok(levels.into_iter().map(reset).collect())
}

impl std::fmt::Display for CircuitReset {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}={}", self.label, u8::from(self.level))
    }
}
