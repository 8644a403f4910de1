//! Wiring in the plan's guards, held outputs and resets.

use std::sync::Arc;

use mlca_netlist::library::Direction;
use mlca_netlist::netlist::MEMORIES;

use super::insertion::Insertion;
use super::selector::Use;
use crate::architecture::{Control, Guard, HeldOutput, HeldValue};

impl Insertion<'_> {
    pub fn add_restart(&mut self) {
        for reset in &self.wrapper.plan.safety.resets {
            let held = self.hold(Use::Restart, reset.input, reset.level);
            self.restarted.insert(reset.input, held);
        }
    }

    pub fn add_guards(&mut self) {
        for &Guard { instance, pin, level } in &self.wrapper.plan.safety.guards {
            let net = self.wrapper.top.instances[instance].nets[pin];
            self.wrapper.top.instances[instance].nets[pin] = self.hold(Use::Guards, net, level);
        }
        if self.wrapper.top.memories.is_some() {
            let name = self.wrapper.module_name("memories");
            let instances = self.wrapper.top.instances.iter_mut();
            for instance in instances.filter(|instance| instance.cell.name == MEMORIES) {
                Arc::make_mut(&mut instance.cell).name.clone_from(&name);
            }
        }
    }

    pub fn isolate(&mut self) {
        let plan = self.wrapper.plan;
        if plan.options.isolation.is_none() {
            return;
        }
        let ports = &plan.design.netlist.ports;
        let mut keeping_last = Vec::new();
        for &HeldOutput { port, bit, value } in &plan.safety.held_outputs {
            match value {
                HeldValue::Level(level) => {
                    let held = self.hold(Use::Guards, ports[port].vector.bits[bit], level);
                    self.wrapper.top.ports[port].vector.bits[bit] = held;
                }
                HeldValue::Last => keeping_last.push((port, bit)),
            }
        }
        // The port keeps its name, so the net behind it needs another.
        for port in ports.iter().filter(|port| port.direction == Direction::Output) {
            let mut vectors = self.wrapper.top.vectors.iter_mut();
            if let Some(behind) = vectors.find(|vector| vector.name == port.vector.name) {
                behind.name.push_str("_inner");
            }
        }
        if !keeping_last.is_empty() {
            self.keep_last_values(&keeping_last);
        }
    }

    /// Each of `outputs` is a port and a bit.
    fn keep_last_values(&mut self, outputs: &[(usize, usize)]) {
        self.wrapper.held_outputs = outputs.len();
        let held = self.bus("from_isolation", outputs.len());
        let mut functional = Vec::new();
        for (&(port, bit), &net) in outputs.iter().zip(&held) {
            functional
                .push(std::mem::replace(&mut self.wrapper.top.ports[port].vector.bits[bit], net));
        }
        let part = self
            .part("isolation")
            .clocked()
            .control(Control::Holding)
            .input("functional", &functional)
            .output("held", &held);
        self.add(part);
    }
}
