//! Keeping a test from harming what is round the circuit: memories, buses and other blocks.

use std::collections::HashSet;
use std::sync::Arc;

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::Tie;
use mlca_netlist::json::Signal;
use mlca_netlist::library::{Behaviour, Direction};
use mlca_netlist::names::{Hint, Purpose, write_enable};
use mlca_netlist::scan::Role;
use mlca_netlist::schematic::{Instance, MEMORIES};

use super::insertion::{Insertion, Use};

impl Insertion<'_> {
    /// Switches tri-state drivers off and holds writes off.
    pub fn guard_boxes(&mut self) {
        let design = self.wrapper.plan.design;
        for (index, instance) in design.schematic.instances.iter().enumerate() {
            let levels = match (&instance.cell.behaviour, &design.schematic.memories) {
                (Behaviour::TriState(enable), _) => vec![(enable.pin, enable.is_low)],
                (Behaviour::Unknown, Some(memories)) if instance.cell.name == MEMORIES => {
                    let name = self.wrapper.module_name("memories");
                    Arc::make_mut(&mut self.wrapper.top.instances[index].cell).name = name;
                    let place = |pin: usize| {
                        (
                            instance.cell.pins[pin].port.clone(),
                            instance.cell.pins[pin].bit.unwrap_or(0),
                        )
                    };
                    instance
                        .cell
                        .inputs()
                        .filter(|&pin| memories.write_enables.contains(&place(pin)))
                        .map(|pin| (pin, false))
                        .collect()
                }
                (Behaviour::Unknown, _) => self.levels_that_stop_writes(instance),
                _ => Vec::new(),
            };
            for (pin, level) in levels {
                let net = self.wrapper.top.instances[index].nets[pin];
                self.wrapper.top.instances[index].nets[pin] = self.hold(Use::Guards, net, level);
            }
        }
    }

    /// A black box's write enables are known only by their names. Where one does not tell its
    /// polarity, the box's clock is stopped: it is high when a test starts, so it makes no edge.
    fn levels_that_stop_writes(&mut self, instance: &Instance) -> Vec<(usize, bool)> {
        let clocks = &self.wrapper.plan.design.view.clocks;
        let enables = Vec::from_iter(
            instance
                .cell
                .inputs()
                .filter_map(|pin| Some((pin, write_enable(&instance.cell.pins[pin].port)?))),
        );
        let mut levels =
            Vec::from_iter(enables.iter().filter_map(|&(pin, is_low)| Some((pin, is_low?))));
        let is_sure = !enables.is_empty() && levels.len() == enables.len();
        let stoppable = instance
            .cell
            .inputs()
            .filter(|&pin| clocks.is_the_test_clock(instance.nets[pin], false));
        let stoppable = Vec::from_iter(
            stoppable.filter(|_| !is_sure && !enables.is_empty()).map(|pin| (pin, true)),
        );
        if !is_sure && stoppable.is_empty() {
            self.wrapper.warnings.push(format!(
                "the black box `{}` sees random inputs: no write enable of it is known",
                instance.name
            ));
        }
        levels.extend(stoppable);
        levels
    }

    pub fn isolate(&mut self) -> Result<()> {
        let plan = self.wrapper.plan;
        let (schematic, clocks) = (&plan.design.schematic, &plan.design.view.clocks);
        let drivers = schematic
            .instances
            .iter()
            .filter(|it| matches!(it.cell.behaviour, Behaviour::TriState(_)));
        let released: HashSet<_> =
            drivers.flat_map(|it| it.driven().map(|(_, net)| Signal::Net(net))).collect();
        let toggles = |signal: &Signal| {
            signal.net().is_some() && !released.contains(signal) && !clocks.carries_a_clock(*signal)
        };
        let outputs = || {
            schematic
                .ports
                .iter()
                .enumerate()
                .filter(|(_, port)| port.direction == Direction::Output)
        };
        let Some(isolation) = &plan.options.isolation else {
            if outputs().any(|(_, port)| port.vector.bits.iter().any(toggles)) {
                self.wrapper.warnings.push(
                    "the outputs toggle at random during a test; --isolate holds them".to_owned(),
                );
            }
            return Ok(());
        };
        let mut values = IndexMap::new();
        for Tie { name, value } in &isolation.named {
            let port = outputs().find(|(_, port)| {
                port.vector.name == *name && port.vector.bits.iter().any(toggles)
            });
            let (index, port) = port.ok_or_else(|| {
                Error::input(
                    format!("`{}` is not an output that a test toggles", name.escape_debug()),
                    "correct --isolate; a test switches tri-state pins off by itself",
                )
            })?;
            let value = Bits::from_number(port.vector.bits.len(), value);
            values.insert(
                index,
                value.ok_or_else(|| {
                    Error::input(
                        format!("the value does not fit the output `{name}`"),
                        "correct --isolate",
                    )
                })?,
            );
        }
        let mut last = Vec::new();
        for (index, port) in outputs() {
            for (bit, &signal) in
                port.vector.bits.iter().enumerate().filter(|(_, signal)| toggles(signal))
            {
                match values.get(&index).map(|value| value.get(bit)).or(isolation.rest) {
                    Some(level) => {
                        self.wrapper.top.ports[index].vector.bits[bit] =
                            self.hold(Use::Guards, signal, level)
                    }
                    None => last.push((index, bit, signal)),
                }
            }
        }
        // The port keeps its name, so the net behind it needs another.
        for (_, port) in outputs() {
            let behind =
                self.wrapper.top.vectors.iter_mut().find(|vector| vector.name == port.vector.name);
            behind.into_iter().for_each(|vector| vector.name.push_str("_inner"));
        }
        self.wrapper.held_outputs = last.len();
        if !last.is_empty() {
            let (held, functional) = (
                self.bus("from_isolation", last.len()),
                Vec::from_iter(last.iter().map(|it| it.2)),
            );
            last.iter().zip(&held).for_each(|(&(port, bit, _), &signal)| {
                self.wrapper.top.ports[port].vector.bits[bit] = signal
            });
            let inputs = [
                ("clk", &[self.wrapper.clock][..]),
                ("holding", &[self.control("holding")]),
                ("functional", &functional),
            ];
            self.add_part("isolation", &inputs, &[("held", &held)]);
        }
        Ok(())
    }

    /// The resets are the inputs that the user names, or else those that reset flip-flops
    /// asynchronously or are named as resets.
    pub fn add_restart(&mut self) -> Result<()> {
        let plan = self.wrapper.plan;
        let (schematic, ports) = (&plan.design.schematic, &plan.options.ports);
        let inputs = IndexMap::<_, _>::from_iter(schematic.port_bits(Direction::Input));
        let mut resets = IndexMap::new();
        for (name, is_low) in [("rst", false), ("rst_n", true)]
            .into_iter()
            .filter_map(|(role, is_low)| Some((ports.player(role)??, is_low)))
        {
            let input = inputs
                .iter()
                .find(|(_, label)| *label == name)
                .filter(|_| plan.options.resets_after);
            let cause = || {
                format!(
                    "`{}` is not a one-bit input, or --reset-after is not given",
                    name.escape_debug()
                )
            };
            resets.insert(*input.ok_or_else(|| Error::input(cause(), "correct --port"))?.0, is_low);
        }
        if !plan.options.resets_after {
            return Ok(());
        }
        if resets.is_empty() {
            let hints =
                inputs.iter().filter_map(|(signal, label)| Some((*signal, Hint::of(label)?)));
            resets.extend(
                hints
                    .filter(|(_, hint)| hint.purpose == Purpose::Reset)
                    .map(|(signal, hint)| (signal, hint.is_low)),
            );
            for (index, pin, role) in plan.design.view.pins(schematic) {
                if let (Role::Asynchronous(is_low), signal) =
                    (role, schematic.instances[index].nets[pin])
                    && inputs.contains_key(&signal)
                {
                    resets.insert(signal, is_low);
                }
            }
        }
        if resets.is_empty() {
            return Err(Error::input(
                "--reset-after finds no reset among the circuit's inputs",
                "name it: --port rst=NAME, or --port rst_n=NAME",
            ));
        }
        for (signal, is_low) in resets {
            let held = self.hold(Use::Restart, signal, !is_low);
            self.restarted.insert(signal, held);
            self.wrapper.restarts.push(format!("{}={}", inputs[&signal], u8::from(!is_low)));
        }
        Ok(())
    }
}
