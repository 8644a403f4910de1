//! The instances of the test's own parts, and its ports.

use std::sync::Arc;

use mlca_netlist::json::Signal;
use mlca_netlist::library::{Behaviour, CellType, Direction, Pin, Spelling};
use mlca_netlist::schematic::{Instance, Vector};

use super::insertion::{CONTROLS, Insertion};
use super::{PREFIX, Selector};
use crate::SEED_BITS;

impl Insertion<'_> {
    /// An instance of one of our modules. A port without nets is left out.
    pub fn add_part(
        &mut self,
        name: &str,
        inputs: &[(&str, &[Signal])],
        outputs: &[(&str, &[Signal])],
    ) {
        let (mut pins, mut nets) = (Vec::new(), Vec::new());
        for (ports, direction) in [(inputs, Direction::Input), (outputs, Direction::Output)] {
            for (port, signals) in ports {
                pins.extend(
                    (0..signals.len())
                        .map(|bit| Pin { bit: Some(bit), ..Pin::new(port, direction) }),
                );
                nets.extend_from_slice(signals);
            }
        }
        let cell = CellType::new(
            &self.wrapper.module_name(name),
            Spelling::Module,
            pins,
            Behaviour::Unknown,
        );
        self.wrapper.top.instances.push(Instance::new(
            format!("{PREFIX}{name}"),
            Arc::new(cell),
            nets,
        ));
    }

    pub fn add_parts(
        &mut self,
        channels: Vec<Signal>,
        observed: Vec<Signal>,
        chain_ends: Vec<Signal>,
    ) {
        let (names, clk, width) =
            (self.wrapper.names.clone(), [self.wrapper.clock], self.wrapper.plan.compactor.width());
        let [rst, start] =
            [&names.rst, &names.start].map(|name| self.port(name, Direction::Input, 1));
        let [done, pass, signature] =
            [(&names.done, 1), (&names.pass, 1), (&names.signature, width)]
                .map(|(name, width)| self.port(name, Direction::Output, width));
        let is_last = if self.wrapper.plan.last_state.is_some() {
            self.bus("is_last", 1)
        } else {
            Vec::new()
        };
        let [seeding, seed_address, seed] = self.add_store();
        let controls = CONTROLS.map(|name| (name, [self.control(name)]));
        let controls = controls.each_ref().map(|(name, net)| (*name, &net[..]));
        let [clear, running, _, shifting, unloading, ..] = controls;
        let to_store = [("seeding", &seeding[..]), ("seed_address", &seed_address)];
        let outputs = [&controls[..], &to_store, &[("done", &done), ("pass", &pass)]].concat();
        self.add_part(
            "controller",
            &[
                ("clk", &clk),
                ("rst", &rst),
                ("start", &start),
                ("signature", &signature),
                ("is_last", &is_last),
            ],
            &outputs,
        );
        self.add_part(
            "patterns",
            &[("clk", &clk), running, ("seeding", &seeding), ("seed", &seed)],
            &[("channels", &channels), ("is_last", &is_last)],
        );
        let inputs = [
            ("clk", &clk[..]),
            clear,
            running,
            shifting,
            unloading,
            ("observed", &observed),
            ("chain_ends", &chain_ends),
        ];
        self.add_part("observer", &inputs, &[("signature", &signature)]);

        let (early, late): (Vec<_>, Vec<_>) = self.lockups.iter().copied().unzip();
        self.wrapper.lockups = late.len();
        if !late.is_empty() {
            self.name_bus("lockups", &late);
            self.add_part("lockups", &[("clk", &clk), ("early", &early)], &[("late", &late)]);
        }
        self.wrapper.selectors.retain(|selector| !selector.rows.is_empty());
        for index in 0..self.wrapper.selectors.len() {
            let Selector { name, select, ref rows, .. } = self.wrapper.selectors[index];
            let (mut inputs, mut outputs) = (vec![("select".to_owned(), [select])], Vec::new());
            for (place, row) in rows.iter().enumerate() {
                inputs.push((format!("functional_{place}"), [row.functional]));
                inputs.extend(row.test.map(|test| (format!("test_{place}"), [test])));
                outputs.push((format!("selected_{place}"), [row.output]));
            }
            let nets = outputs.iter().enumerate().map(|(place, (_, [net]))| {
                Vector::scalar(&format!("{PREFIX}{name}_{place}"), *net)
            });
            self.wrapper.top.vectors.extend(nets);
            let [inputs, outputs] = [&inputs, &outputs].map(|ports| {
                Vec::from_iter(ports.iter().map(|(port, net)| (port.as_str(), &net[..])))
            });
            self.add_part(name, &inputs, &outputs);
        }
    }

    /// Returns the net that applies a seed, the address and the seed. Without a store they are empty.
    fn add_store(&mut self) -> [Vec<Signal>; 3] {
        let Some(store) = &self.wrapper.plan.store else { return Default::default() };
        let (seeding, names) = (self.bus("seeding", 1), self.wrapper.names.clone());
        if store.is_external {
            let address = self.port(&names.seed_address, Direction::Output, store.address_bits());
            return [seeding, address, self.port(&names.seed_data, Direction::Input, SEED_BITS)];
        }
        let (address, seed) =
            (self.bus("seed_address", store.address_bits()), self.bus("seed", SEED_BITS));
        self.add_part(
            "seeds",
            &[("clk", &[self.wrapper.clock]), ("address", &address)],
            &[("seed", &seed)],
        );
        [seeding, address, seed]
    }

    fn name_bus(&mut self, part: &str, bits: &[Signal]) {
        let range = Some((bits.len() as i64 - 1, 0));
        self.wrapper.top.vectors.push(Vector {
            name: format!("{PREFIX}from_{part}"),
            range,
            bits: bits.to_vec(),
        });
    }
}
