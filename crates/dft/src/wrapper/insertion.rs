//! Wiring the test into the circuit.

use std::collections::{HashMap, HashSet};

use mlca_base::error::{Error, Result};
use mlca_generator::design::port;
use mlca_netlist::json::Signal;
use mlca_netlist::library::Direction;
use mlca_netlist::scan::{Role, Sink};
use mlca_netlist::schematic::{Port, Schematic, Vector};

use super::{Names, PREFIX, Row, Selector, Wrapper};
use crate::Plan;
use crate::links::multiplexers_invert;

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
pub const CONTROLS: [&str; 7] =
    ["clear", "running", "testing", "shifting", "unloading", "holding", "ending"];

pub struct Insertion<'a> {
    pub wrapper: Wrapper<'a>,
    controls: HashMap<&'static str, Signal>,
    shared: HashMap<(Use, Signal, bool), Signal>,
    /// Reset inputs as the circuit now reads them.
    pub restarted: HashMap<Signal, Signal>,
    /// The input and the output of each.
    pub lockups: Vec<(Signal, Signal)>,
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
            seed_address: own("seed_address"),
            seed_data: own("seed_data"),
            clk: clock.as_ref().map_or(clk, |it| it.1.clone()),
            rst,
            start,
            done,
            pass,
            signature,
        };
        let mut taken = vec![&names.rst, &names.start, &names.done, &names.pass, &names.signature];
        taken.extend(
            plan.external_store().iter().flat_map(|_| [&names.seed_address, &names.seed_data]),
        );
        // An inner name that one of our ports takes must not be lost.
        for name in top
            .vectors
            .iter_mut()
            .map(|it| &mut it.name)
            .chain(top.instances.iter_mut().map(|it| &mut it.name))
        {
            if taken.contains(&&*name) {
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

    pub fn port(&mut self, name: &str, direction: Direction, width: usize) -> Vec<Signal> {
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
    pub fn select(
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
}
