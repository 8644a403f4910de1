//! The instances of the test's own parts, and its ports.

use std::collections::HashMap;
use std::sync::Arc;

use mlca_netlist::library::{Behaviour, CellType, Direction, Pin, Spelling};
use mlca_netlist::netlist::{Instance, Signal, Vector};

use super::PREFIX;
use super::insertion::Insertion;
use super::selector::Selector;
use crate::SEED_BITS;
use crate::architecture::Control;

/// An instance of one of our modules, while it is being connected. A port without nets is left out.
pub struct Part {
    name: &'static str,
    clock: Signal,
    controls: HashMap<Control, Signal>,
    pins: Vec<Pin>,
    nets: Vec<Signal>,
}

impl Part {
    fn connect(mut self, port: &str, direction: Direction, nets: &[Signal]) -> Self {
        let pin = |bit| Pin { bit: Some(bit), ..Pin::new(port, direction) };
        self.pins.extend((0..nets.len()).map(pin));
        self.nets.extend_from_slice(nets);
        self
    }

    pub fn input(self, port: &str, nets: &[Signal]) -> Self {
        self.connect(port, Direction::Input, nets)
    }

    pub fn output(self, port: &str, nets: &[Signal]) -> Self {
        self.connect(port, Direction::Output, nets)
    }

    pub fn clocked(self) -> Self {
        let clock = self.clock;
        self.input("clk", &[clock])
    }

    pub fn control(self, control: Control) -> Self {
        let net = self.controls[&control];
        self.input(control.name(), &[net])
    }
}

/// The nets round the seed ROM. Without one they are empty.
#[derive(Default)]
struct RomNets {
    seeding: Vec<Signal>,
    address: Vec<Signal>,
    seed: Vec<Signal>,
}

impl Insertion<'_> {
    pub fn part(&self, name: &'static str) -> Part {
        let controls = Control::ALL.map(|control| (control, self.control(control))).into();
        Part { name, clock: self.wrapper.clock, controls, pins: Vec::new(), nets: Vec::new() }
    }

    pub fn add(&mut self, Part { name, pins, nets, .. }: Part) {
        let module = self.wrapper.module_name(name);
        let cell = Arc::new(CellType::new(&module, Spelling::Module, pins, Behaviour::Unknown));
        self.wrapper.top.instances.push(Instance::new(format!("{PREFIX}{name}"), cell, nets));
    }

    pub fn add_parts(&mut self, channels: &[Signal], observed: &[Signal], chain_ends: &[Signal]) {
        let plan = self.wrapper.plan;
        let names = self.wrapper.names.clone();
        let rst = self.port(&names.rst, Direction::Input, 1);
        let start = self.port(&names.start, Direction::Input, 1);
        let done = self.port(&names.done, Direction::Output, 1);
        let pass = self.port(&names.pass, Direction::Output, 1);
        let signature = self.port(&names.signature, Direction::Output, plan.compactor.width());
        let is_last = if plan.last_state.is_some() { self.bus("is_last", 1) } else { Vec::new() };
        let rom = self.add_rom();

        let mut controller = self
            .part("controller")
            .clocked()
            .input("rst", &rst)
            .input("start", &start)
            .input("signature", &signature)
            .input("is_last", &is_last);
        for control in Control::ALL {
            controller = controller.output(control.name(), &[self.control(control)]);
        }
        self.add(
            controller
                .output("seeding", &rom.seeding)
                .output("seed_address", &rom.address)
                .output("done", &done)
                .output("pass", &pass),
        );

        let patterns = self
            .part("patterns")
            .clocked()
            .control(Control::Running)
            .input("seeding", &rom.seeding)
            .input("seed", &rom.seed)
            .output("channels", channels)
            .output("is_last", &is_last);
        self.add(patterns);

        let mut observer = self.part("observer").clocked();
        for control in [Control::Clear, Control::Running, Control::Shifting, Control::Unloading] {
            observer = observer.control(control);
        }
        self.add(
            observer
                .input("observed", observed)
                .input("chain_ends", chain_ends)
                .output("signature", &signature),
        );

        self.add_lockups();
        let mut selectors = std::mem::take(&mut self.wrapper.selectors);
        selectors.retain(|selector| !selector.rows.is_empty());
        for selector in &selectors {
            self.add_selector(selector);
        }
        self.wrapper.selectors = selectors;
    }

    fn add_rom(&mut self) -> RomNets {
        let Some(rom) = &self.wrapper.plan.rom else { return RomNets::default() };
        let seeding = self.bus("seeding", 1);
        if rom.is_external {
            let names = self.wrapper.names.clone();
            let address = self.port(&names.seed_address, Direction::Output, rom.address_bits());
            let seed = self.port(&names.seed_data, Direction::Input, SEED_BITS);
            return RomNets { seeding, address, seed };
        }
        let address = self.bus("seed_address", rom.address_bits());
        let seed = self.bus("seed", SEED_BITS);
        self.add(self.part("seeds").clocked().input("address", &address).output("seed", &seed));
        RomNets { seeding, address, seed }
    }

    fn add_lockups(&mut self) {
        let (early, late): (Vec<_>, Vec<_>) = self.lockups.iter().copied().unzip();
        if late.is_empty() {
            return;
        }
        self.wrapper.lockups = late.len();
        self.wrapper.top.vectors.push(Vector {
            name: format!("{PREFIX}from_lockups"),
            range: Some((late.len() as i64 - 1, 0)),
            bits: late.clone(),
        });
        self.add(self.part("lockups").clocked().input("early", &early).output("late", &late));
    }

    fn add_selector(&mut self, Selector { of, rows }: &Selector) {
        let mut part = self.part(of.name()).input("select", &[self.control(of.control())]);
        for (place, row) in rows.iter().enumerate() {
            part = part
                .input(&format!("functional_{place}"), &[row.functional])
                .input(&format!("test_{place}"), row.test.net().as_slice());
        }
        for (place, row) in rows.iter().enumerate() {
            part = part.output(&format!("selected_{place}"), &[row.output]);
            let name = format!("{PREFIX}{}_{place}", of.name());
            self.wrapper.top.vectors.push(Vector::scalar(&name, row.output));
        }
        self.add(part);
    }
}
