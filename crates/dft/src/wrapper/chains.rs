//! Linking the flip-flops into scan chains.

use mlca_netlist::json::Signal;
use mlca_netlist::scan::Sink;

use super::insertion::{Insertion, Use};
use crate::links::{Method, multiplexers_invert};

impl Insertion<'_> {
    /// Returns the end of each chain. A bit that passes from one clock to another waits for the
    /// falling edge, so that either may be up to half a period late.
    pub fn link_chains(&mut self, channels: &[Signal]) -> Vec<Signal> {
        let (plan, mut ends) = (self.wrapper.plan, Vec::new());
        let inverts = multiplexers_invert(plan.design);
        for (chain, &channel) in channels.iter().enumerate() {
            let (mut previous, mut domain) = (channel, None);
            for flop in plan.chain(chain) {
                let index = plan.design.view.flip_flops[flop];
                let own = plan.design.view.clocks.domain(&plan.design.schematic.instances[index]);
                previous = if std::mem::replace(&mut domain, own) == own {
                    previous
                } else {
                    self.lockup(previous)
                };
                previous = self.link(flop, index, previous, inverts);
            }
            ends.push(if domain.is_none() { previous } else { self.lockup(previous) });
        }
        ends
    }

    fn lockup(&mut self, input: Signal) -> Signal {
        let output = self.wrapper.top.new_net();
        self.lockups.push((input, output));
        output
    }

    /// Returns the net that the next link reads.
    fn link(&mut self, flop: usize, index: usize, previous: Signal, inverts: bool) -> Signal {
        let link = &self.wrapper.plan.links[flop];
        let mut instance = self.wrapper.top.instances[index].clone();
        if instance.nets[link.output].net().is_none() {
            instance.nets[link.output] = self.wrapper.top.new_net();
        }
        let (output, sink) = (instance.nets[link.output], |pin| Sink::Pin { instance: index, pin });
        match &*link.method {
            Method::Multiplexed(setting) => {
                let pin = setting.data.pin;
                instance.nets[pin] = self.select(
                    Use::Scan,
                    instance.nets[pin],
                    Some(previous),
                    inverts,
                    Some(sink(pin)),
                );
                for &(pin, level) in &setting.others {
                    instance.nets[pin] =
                        self.select(Use::Enables, instance.nets[pin], None, level, Some(sink(pin)));
                }
            }
            Method::Replaced(scan) => {
                let mut nets = vec![Signal::Undefined; scan.cell.pins.len()];
                for (old, &new) in scan.pins.iter().enumerate() {
                    nets[new] = instance.nets[old];
                    self.wrapper.moved.insert(
                        sink(old),
                        (instance.name.clone(), scan.cell.pins[new].port.clone(), 0),
                    );
                }
                (nets[scan.enable], nets[scan.scan_in]) = (self.control("shifting"), previous);
                (instance.cell, instance.nets) = (scan.cell.clone(), nets);
            }
        }
        self.wrapper.top.instances[index] = instance;
        output
    }
}
