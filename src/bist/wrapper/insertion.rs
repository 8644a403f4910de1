//! Wiring the test into the circuit.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::{Names, PREFIX, Row, Selector, Wrapper};
use crate::bist::Plan;
use crate::bist::links::{Method, multiplexers_invert};
use crate::design::port;
use crate::error::{Error, Result};
use crate::netlist::json::Signal;
use crate::netlist::library::{Behaviour, CellType, Direction, Pin, Spelling};
use crate::netlist::scan::{Role, Sink};
use crate::netlist::schematic::{Instance, Port, Schematic, Vector};

/// The selectors, in the order of [`SELECTORS`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    Inputs,
    Scan,
    Enables,
    Resets,
    Clocks,
    Guards,
    Restart,
}

/// Each with its name, the controller's signal that selects, and its purpose.
const SELECTORS: [(&str, &str, &str); 7] = [
    ("inputs", "testing", "The test drives what the logic reads from outside."),
    ("scan", "shifting", "Each flip-flop takes the one before it in its chain."),
    ("enables", "shifting", "Flip-flops with several data pins are made to take one."),
    ("resets", "testing", "Asynchronous sets and resets are held off."),
    ("clocks", "holding", "Gated, divided, inverted and other clocks give way to the test's."),
    ("guards", "holding", "Writes, tri-state drivers and isolated outputs are held."),
    ("restart", "ending", "The circuit is reset at the end of the test."),
];
const CONTROLS: [&str; 7] =
    ["clear", "running", "testing", "shifting", "unloading", "holding", "ending"];

pub struct Insertion<'a> {
    pub wrapper: Wrapper<'a>,
    controls: HashMap<&'static str, Signal>,
    shared: HashMap<(Use, Signal, bool), Signal>,
    /// Reset inputs as the circuit now reads them.
    pub restarted: HashMap<Signal, Signal>,
    /// The input and the output of each.
    lockups: Vec<(Signal, Signal)>,
}

pub fn insert<'a>(plan: &'a Plan<'a>) -> Result<Wrapper<'a>> {
    let mut insertion = Insertion::new(plan)?;
    insertion.add_restart()?;
    let channels = insertion.bus("channels", plan.driven.len() + plan.chains);
    let observed = insertion.bound_the_logic(&channels[..plan.driven.len()]);
    insertion.guard_boxes();
    let chain_ends = insertion.link_chains(&channels[plan.driven.len()..]);
    insertion.isolate()?;
    insertion.add_parts(channels, observed, chain_ends);
    check_names(&insertion.wrapper.top).map(|()| insertion.wrapper)
}

/// Ports and instances share one scope with the numbered nets that have no other name.
fn check_names(top: &Schematic) -> Result<()> {
    let is_numbered = |name: &&String| {
        name.strip_prefix("bist_n").is_some_and(|number| number.parse::<u32>().is_ok())
    };
    let mut names = top
        .ports
        .iter()
        .map(|port| &port.vector.name)
        .chain(top.instances.iter().map(|it| &it.name));
    let (mut seen, nets) = (HashSet::new(), top.vectors.iter().map(|it| &it.name));
    match names
        .clone()
        .chain(nets)
        .find(is_numbered)
        .or_else(|| names.find(|name| !seen.insert(*name)))
    {
        None => Ok(()),
        Some(name) => Err(Error::input(
            format!("the circuit has `{name}`, and the test needs that name"),
            "rename it",
        )),
    }
}

impl<'a> Insertion<'a> {
    fn new(plan: &'a Plan<'a>) -> Result<Self> {
        let mut top = plan.design.schematic.clone();
        top.name.clone_from(&plan.options.name);
        let ports = top.ports.iter().map(|port| &port.vector.name);
        let clock = plan.design.view.clocks.inputs.first().cloned();
        let own = |name: &str| {
            if ports.clone().any(|it| it == name) {
                format!("{PREFIX}{name}")
            } else {
                name.to_owned()
            }
        };
        let [clk, rst, start, done, pass, signature] =
            [port::CLOCK, "rst", "start", "done", "pass", "signature"].map(own);
        let names = Names {
            clk: clock.as_ref().map_or(clk, |it| it.1.clone()),
            rst,
            start,
            done,
            pass,
            signature,
        };
        // An inner name that one of our ports takes must not be lost.
        for name in top
            .vectors
            .iter_mut()
            .map(|it| &mut it.name)
            .chain(top.instances.iter_mut().map(|it| &mut it.name))
        {
            if [&names.rst, &names.start, &names.done, &names.pass, &names.signature]
                .contains(&&*name)
            {
                name.push_str("_inner");
            }
        }
        let (selectors, moved, restarts, warnings) = Default::default();
        let wrapper = Wrapper {
            plan,
            top,
            names,
            clock: Signal::Undefined,
            selectors,
            lockups: 0,
            held_outputs: 0,
            moved,
            restarts,
            warnings,
        };
        let (controls, shared, restarted, lockups) = Default::default();
        let mut insertion = Self { wrapper, controls, shared, restarted, lockups };
        let name = insertion.wrapper.names.clk.clone();
        insertion.wrapper.clock = clock
            .map_or_else(|| insertion.port(&name, Direction::Input, 1)[0], |it| Signal::Net(it.0));
        for name in CONTROLS {
            let net = insertion.wrapper.top.new_net();
            insertion.wrapper.top.vectors.push(Vector::scalar(&format!("{PREFIX}{name}"), net));
            insertion.controls.insert(name, net);
        }
        let selector = |(name, select, purpose)| Selector {
            name,
            purpose,
            select: insertion.controls[select],
            rows: Vec::new(),
        };
        insertion.wrapper.selectors = SELECTORS.map(selector).into();
        Ok(insertion)
    }

    fn vector(&mut self, name: String, width: usize) -> Vector {
        let bits = (0..width).map(|_| self.wrapper.top.new_net()).collect();
        Vector { name, range: (width > 1).then(|| (width as i64 - 1, 0)), bits }
    }

    fn port(&mut self, name: &str, direction: Direction, width: usize) -> Vec<Signal> {
        let vector = self.vector(name.to_owned(), width);
        self.wrapper.top.ports.push(Port { vector: vector.clone(), direction, is_signed: false });
        vector.bits
    }

    pub fn bus(&mut self, name: &str, width: usize) -> Vec<Signal> {
        let vector = self.vector(format!("{PREFIX}{name}"), width);
        self.wrapper.top.vectors.push(vector.clone());
        vector.bits
    }

    pub fn control(&self, name: &str) -> Signal {
        self.controls[name]
    }

    /// One more row of a selector. If `functional` was the pin `sink`, that pin is now this row's.
    fn select(
        &mut self,
        of: Use,
        functional: Signal,
        test: Option<Signal>,
        inverts: bool,
        sink: Option<Sink>,
    ) -> Signal {
        let (output, selector) =
            (self.wrapper.top.new_net(), &mut self.wrapper.selectors[of as usize]);
        let terminal = (
            format!("{PREFIX}{}", selector.name),
            format!("functional_{}", selector.rows.len()),
            0,
        );
        self.wrapper.moved.extend(sink.map(|sink| (sink, terminal)));
        let functional =
            if functional == Signal::Undefined { Signal::Constant(false) } else { functional };
        selector.rows.push(Row { functional, test, inverts, output });
        output
    }

    /// `functional`, except that it is at `level` while the selector acts.
    pub fn hold(&mut self, of: Use, functional: Signal, level: bool) -> Signal {
        match functional == Signal::Constant(level) {
            true => functional,
            false => self.shared_row(of, functional, None, level),
        }
    }

    fn shared_row(
        &mut self,
        of: Use,
        functional: Signal,
        test: Option<Signal>,
        inverts: bool,
    ) -> Signal {
        let known = self.shared.get(&(of, functional, inverts)).copied();
        let output = known.unwrap_or_else(|| self.select(of, functional, test, inverts, None));
        *self.shared.entry((of, functional, inverts)).or_insert(output)
    }

    /// Gives the logic the test's patterns and clock, and returns the nets to observe.
    fn bound_the_logic(&mut self, channels: &[Signal]) -> Vec<Signal> {
        let (plan, restarted) = (self.wrapper.plan, self.restarted.clone());
        let (schematic, view) = (&plan.design.schematic, &plan.design.view);
        let source = |signal: Signal| restarted.get(&signal).copied().unwrap_or(signal);
        let mut patterns = HashMap::new();
        for (&input, &channel) in plan.driven.iter().zip(channels) {
            let net = view
                .driven
                .get_index(input)
                .map_or(Signal::Undefined, |(&net, _)| Signal::Net(net));
            patterns.insert(
                net,
                self.select(
                    Use::Inputs,
                    source(net),
                    Some(channel),
                    multiplexers_invert(plan.design),
                    None,
                ),
            );
        }
        let data = |signal: Signal| match signal {
            Signal::Undefined => Signal::Constant(false),
            _ => patterns.get(&signal).copied().unwrap_or(signal),
        };
        for (index, pin, role) in view.pins(schematic) {
            let (instance, clock) = (&schematic.instances[index], self.wrapper.clock);
            let net = instance.nets[pin];
            self.wrapper.top.instances[index].nets[pin] = match (role, view.clocks.domain(instance))
            {
                (Role::Data, _) => data(net),
                (Role::Clock, Some((_, is_low))) => {
                    self.shared_row(Use::Clocks, net, Some(clock), is_low)
                }
                (Role::Asynchronous(is_low), _) => self.hold(Use::Resets, source(net), is_low),
                (Role::Clock | Role::ClockNetwork | Role::Boundary, _) => source(net),
            };
        }
        view.observed.iter().map(|(signal, _)| data(*signal)).collect()
    }

    /// Returns the end of each chain. A bit that passes from one clock to another waits for the
    /// falling edge, so that either may be up to half a period late.
    fn link_chains(&mut self, channels: &[Signal]) -> Vec<Signal> {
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

    fn add_parts(&mut self, channels: Vec<Signal>, observed: Vec<Signal>, chain_ends: Vec<Signal>) {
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
        let controls = CONTROLS.map(|name| (name, [self.control(name)]));
        let controls = controls.each_ref().map(|(name, net)| (*name, &net[..]));
        let [clear, running, _, shifting, unloading, ..] = controls;
        let outputs = [&controls[..], &[("done", &done), ("pass", &pass)]].concat();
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
            &[("clk", &clk), running],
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

    fn name_bus(&mut self, part: &str, bits: &[Signal]) {
        let range = Some((bits.len() as i64 - 1, 0));
        self.wrapper.top.vectors.push(Vector {
            name: format!("{PREFIX}from_{part}"),
            range,
            bits: bits.to_vec(),
        });
    }
}
