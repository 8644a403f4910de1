//! Putting the contents of each module in place of its instances.

use std::sync::Arc;

use super::{Instance, Netlist, Signal, Vector};
use crate::cells::{self, Obstacle};
use crate::library::{CellType, Direction};

const MAX_DEPTH: usize = 64;

struct Flattening<'a> {
    top: &'a Netlist,
    buffer: Arc<CellType>,
    flat: Netlist,
}

impl Netlist {
    /// The top's nets keep their numbers, and its own cells and vectors come first. The others are
    /// named by their paths. Each bit of a port becomes a buffer, so both its sides stay nets.
    pub fn flatten(&self) -> Result<Self, Obstacle> {
        let flat = Self {
            name: self.name.clone(),
            origin: self.origin,
            ports: self.ports.clone(),
            memories: self.memories.clone(),
            loses_initial_values: self.loses_initial_values,
            ..Self::default()
        };
        let mut flattening = Flattening { top: self, buffer: Arc::new(cells::buffer()), flat };
        flattening.add(self, "", 0)?;
        Ok(flattening.flat)
    }

    /// Whether an instance is of one of [`Self::modules`].
    pub fn defines(&self, instance: &Instance) -> bool {
        self.modules.contains_key(&instance.cell.name)
    }
}

impl Flattening<'_> {
    /// Returns the number that the module's net 0 has become.
    fn add(&mut self, module: &Netlist, path: &str, depth: usize) -> Result<u32, Obstacle> {
        if depth > MAX_DEPTH {
            return Err(format!("its modules are more than {MAX_DEPTH} deep"));
        }
        let first = self.flat.nets;
        self.flat.nets += module.nets;
        let vector = |old: &Vector| Vector {
            name: format!("{path}{}", old.name),
            range: old.range,
            bits: old.bits.iter().map(|&bit| moved(bit, first)).collect(),
        };
        self.flat.vectors.extend(module.vectors.iter().map(vector));
        self.flat.registers.extend(module.registers.iter().map(vector));
        self.flat
            .initial_values
            .extend(module.initial_values.iter().map(|(net, &value)| (net + first, value)));

        let top = self.top;
        for leaf in module.instances.iter().filter(|instance| !top.defines(instance)) {
            let mut leaf = Instance { name: format!("{path}{}", leaf.name), ..leaf.clone() };
            let supplies = leaf.supplies.iter_mut().map(|(_, signal)| signal);
            for signal in leaf.nets.iter_mut().chain(supplies) {
                *signal = moved(*signal, first);
            }
            self.flat.instances.push(leaf);
        }
        for instance in &module.instances {
            let Some(child) = top.modules.get(&instance.cell.name) else { continue };
            let path = format!("{path}{}/", instance.name);
            let child_first = self.add(child, &path, depth + 1)?;
            for port in &child.ports {
                for (bit, (outer, &inner)) in
                    instance.port(&port.vector.name).zip(&port.vector.bits).enumerate()
                {
                    let mut nets = vec![moved(outer, first), moved(inner, child_first)];
                    if port.direction == Direction::Input {
                        nets.reverse();
                    }
                    let name = format!("{path}{}$port", port.vector.label(bit));
                    self.flat.instances.push(Instance::new(name, self.buffer.clone(), nets));
                }
            }
        }
        Ok(first)
    }
}

fn moved(signal: Signal, by: u32) -> Signal {
    signal.net().map_or(signal, |net| Signal::Net(net + by))
}
