//! The ports and the black boxes, at which the source and the wrapper are compared.

use std::collections::HashSet;

use indexmap::IndexMap;
use mlca_netlist::cells::{Driver, Obstacle};
use mlca_netlist::library::Direction;
use mlca_netlist::netlist::{Instance, Netlist, Signal};

use super::drivers::Drivers;

/// One bit of a port, or of a box's port.
pub struct Terminal {
    pub label: String,
    pub source: Signal,
    pub wrapper: Signal,
    /// Seen from the design: an input is driven from outside, and an output is not.
    pub direction: Direction,
    pub is_port: bool,
}

/// The boxes by their paths. A wrapper joins levels with `/`, and Yosys with `.`.
fn boxes(netlist: &Netlist) -> IndexMap<String, &Instance> {
    let boxes = netlist.instances.iter().filter(|it| matches!(Driver::of(it), Driver::BlackBox));
    boxes.map(|instance| (instance.name.replace('/', "."), instance)).collect()
}

/// The error is what the wrapper lacks. It may have more, which the proofs of its promises cover.
pub fn terminals(
    source: &Netlist,
    drivers: &Drivers,
    wrapper: &Netlist,
) -> Result<Vec<Terminal>, Obstacle> {
    let mut terminals = Vec::new();
    for port in &source.ports {
        let vector = &port.vector;
        let same = wrapper.port(&vector.name).filter(|it| {
            it.direction == port.direction
                && it.is_signed == port.is_signed
                && it.vector.range == vector.range
        });
        let same =
            same.ok_or_else(|| format!("the port `{}` is declared in another way", vector.name))?;
        for (bit, (&source, &wrapper)) in vector.bits.iter().zip(&same.vector.bits).enumerate() {
            terminals.push(Terminal {
                label: vector.label(bit),
                source,
                wrapper,
                direction: port.direction,
                is_port: true,
            });
        }
    }
    let from_outside = HashSet::<_>::from_iter(source.port_bits(Direction::Input).map(|it| it.0));
    let in_wrapper = boxes(wrapper);
    for (path, instance) in boxes(source) {
        let same = in_wrapper
            .get(&path)
            .filter(|it| it.cell.name == instance.cell.name && it.has_parameters_of(instance));
        let same =
            same.ok_or_else(|| format!("the box `{path}` is gone, or has other parameters"))?;
        for (index, (pin, &net)) in instance.cell.pins.iter().zip(&instance.nets).enumerate() {
            let is_free = net.net().is_some_and(|it| drivers.on(it).is_empty())
                && !from_outside.contains(&net);
            let direction = match pin.direction {
                Direction::Input => Direction::Output,
                _ if instance.cell.is_defined || is_free => Direction::Both,
                _ => Direction::Output,
            };
            let wrapper = same.port(&pin.port).nth(pin.bit.unwrap_or(0)).unwrap_or(Signal::Open);
            terminals.push(Terminal {
                label: instance.label(index),
                source: net,
                wrapper,
                direction,
                is_port: false,
            });
        }
    }
    Ok(terminals)
}
