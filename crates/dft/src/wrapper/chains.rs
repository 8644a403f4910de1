//! Linking the flip-flops into scan chains.

use mlca_netlist::library::ScanCell;
use mlca_netlist::netlist::Signal;
use mlca_netlist::scan::Sink;

use super::Terminal;
use super::insertion::Insertion;
use super::selector::{TestValue, Use};
use crate::architecture::{Control, Domain, Link, Method};

impl Insertion<'_> {
    /// Returns the end of each chain. A bit that passes from one clock to another waits for the
    /// falling edge, so that either may be up to half a period late.
    pub fn link_chains(&mut self, channels: &[Signal]) -> Vec<Signal> {
        let scan = &self.wrapper.plan.scan;
        let mut ends = Vec::new();
        for (chain, &channel) in scan.chains.iter().zip(channels) {
            let mut previous = channel;
            let mut domain = Domain::Test;
            for link in scan.links_of(chain) {
                if link.domain != domain {
                    previous = self.lockup(previous);
                    domain = link.domain;
                }
                previous = self.link(link, previous);
            }
            if domain != Domain::Test {
                previous = self.lockup(previous);
            }
            ends.push(previous);
        }
        ends
    }

    fn lockup(&mut self, input: Signal) -> Signal {
        let output = self.wrapper.top.new_net();
        self.lockups.push((input, output));
        output
    }

    /// Returns the net that the next link reads.
    fn link(&mut self, link: &Link, previous: Signal) -> Signal {
        let top = &mut self.wrapper.top;
        if top.instances[link.instance].nets[link.output].net().is_none() {
            top.instances[link.instance].nets[link.output] = top.new_net();
        }
        let output = top.instances[link.instance].nets[link.output];
        match &*link.method {
            Method::Multiplexed(setting) => {
                let shifted = self.through_multiplexer(previous);
                self.select_before(link.instance, setting.data.pin, Use::Scan, shifted);
                for &(pin, level) in &setting.others {
                    self.select_before(link.instance, pin, Use::Enables, TestValue::Level(level));
                }
            }
            Method::Replaced(scan) => self.replace(link.instance, scan, previous),
        }
        output
    }

    fn replace(&mut self, index: usize, scan: &ScanCell, previous: Signal) {
        let mut nets = vec![Signal::Open; scan.cell.pins.len()];
        nets[scan.enable] = self.control(Control::Shifting);
        nets[scan.scan_in] = previous;
        let instance = &mut self.wrapper.top.instances[index];
        instance.cell = scan.cell.clone();
        for (old, &new) in scan.pins.iter().enumerate() {
            nets[new] = instance.nets[old];
            let sink = Sink::Pin { instance: index, pin: old };
            self.wrapper.moved.insert(sink, Terminal::of(instance, new));
        }
        instance.nets = nets;
    }
}
