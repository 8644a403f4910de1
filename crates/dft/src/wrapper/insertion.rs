//! Wiring the test into the circuit.

use std::collections::{HashMap, HashSet};

use mlca_base::error::{Error, Result};
use mlca_netlist::library::Direction;
use mlca_netlist::netlist::{Netlist, Port, Signal, Vector};
use mlca_netlist::scan::{Role, Sink};

use super::selector::{Row, Selector, TestValue, Use};
use super::{Names, PREFIX, Terminal, Wrapper};
use crate::Plan;
use crate::architecture::{Control, Domain, Multiplexers};

pub struct Insertion<'a> {
    pub wrapper: Wrapper<'a>,
    controls: HashMap<Control, Signal>,
    /// The rows that several pins read.
    shared: HashMap<(Use, Signal, TestValue), Signal>,
    /// Reset inputs as the circuit now reads them.
    pub restarted: HashMap<Signal, Signal>,
    /// The input and the output of each.
    pub lockups: Vec<(Signal, Signal)>,
}

pub fn insert<'a>(plan: &'a Plan<'a>) -> Result<Wrapper<'a>> {
    let mut insertion = Insertion::new(plan);
    insertion.add_restart();
    let channels = insertion.bus("channels", plan.channels());
    let (to_inputs, to_chains) = channels.split_at(plan.driven.len());
    let observed = insertion.bound_the_logic(to_inputs);
    insertion.add_guards();
    let chain_ends = insertion.link_chains(to_chains);
    insertion.isolate();
    insertion.add_parts(&channels, &observed, &chain_ends);
    check_names(&insertion.wrapper.top)?;
    Ok(insertion.wrapper)
}

/// Ports and instances share one scope with the numbered nets that have no other name.
fn check_names(top: &Netlist) -> Result<()> {
    let refuse = |name: &str| {
        Err(Error::input(
            format!("the circuit has `{name}`, and the test needs that name"),
            "rename it",
        ))
    };
    let mut names = Vec::from_iter(top.ports.iter().map(|port| &port.vector.name));
    names.extend(top.instances.iter().map(|instance| &instance.name));
    for name in names.iter().copied().chain(top.vectors.iter().map(|vector| &vector.name)) {
        if name.strip_prefix("bist_n").is_some_and(|number| number.parse::<u32>().is_ok()) {
            return refuse(name);
        }
    }
    let mut seen = HashSet::new();
    match names.into_iter().find(|name| !seen.insert(*name)) {
        Some(name) => refuse(name),
        None => Ok(()),
    }
}

impl<'a> Insertion<'a> {
    fn new(plan: &'a Plan<'a>) -> Self {
        let names = Names::new(plan);
        let mut top = plan.design.netlist.clone();
        top.name.clone_from(&plan.options.name);
        // An inner name that one of our ports takes must not be lost.
        let taken = names.added(plan);
        let nets = top.vectors.iter_mut().map(|vector| &mut vector.name);
        for name in nets.chain(top.instances.iter_mut().map(|instance| &mut instance.name)) {
            if taken.contains(&&*name) {
                name.push_str("_inner");
            }
        }
        let clock_name = names.clk.clone();
        let mut insertion = Self {
            wrapper: Wrapper {
                plan,
                top,
                names,
                clock: Signal::Open,
                selectors: Use::ALL.map(|of| Selector { of, rows: Vec::new() }).into(),
                patterns: Vec::new(),
                lockups: 0,
                held_outputs: 0,
                moved: HashMap::new(),
            },
            controls: HashMap::new(),
            shared: HashMap::new(),
            restarted: HashMap::new(),
            lockups: Vec::new(),
        };
        insertion.wrapper.clock = match plan.clock_inputs().first() {
            Some(&(net, _)) => Signal::Net(net),
            None => insertion.port(&clock_name, Direction::Input, 1)[0],
        };
        for control in Control::ALL {
            let net = insertion.bus(control.name(), 1)[0];
            insertion.controls.insert(control, net);
        }
        insertion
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

    pub fn control(&self, control: Control) -> Signal {
        self.controls[&control]
    }

    /// A bit of the test, as it comes out of a multiplexer of the plan's kind.
    pub fn through_multiplexer(&self, net: Signal) -> TestValue {
        match self.wrapper.plan.choices.multiplexers {
            Multiplexers::Plain => TestValue::Net(net),
            Multiplexers::Inverting => TestValue::Inverse(net),
        }
    }

    /// One more row of a selector. Returns its output.
    fn add_row(&mut self, of: Use, functional: Signal, test: TestValue) -> Signal {
        let output = self.wrapper.top.new_net();
        let row = Row { functional: defined(functional), test, output };
        self.wrapper.selectors[of as usize].rows.push(row);
        output
    }

    /// Puts a row of its own before a pin, so that a fault on the pin belongs on the row's input.
    pub fn select_before(&mut self, instance: usize, pin: usize, of: Use, test: TestValue) {
        let place = self.wrapper.selectors[of as usize].rows.len();
        let terminal = Terminal {
            instance: format!("{PREFIX}{}", of.name()),
            port: format!("functional_{place}"),
            bit: 0,
        };
        self.wrapper.moved.insert(Sink::Pin { instance, pin }, terminal);
        let functional = self.wrapper.top.instances[instance].nets[pin];
        self.wrapper.top.instances[instance].nets[pin] = self.add_row(of, functional, test);
    }

    /// `functional`, except that it is at `level` while the selector acts.
    pub fn hold(&mut self, of: Use, functional: Signal, level: bool) -> Signal {
        if functional == Signal::Constant(level) {
            return functional;
        }
        self.shared_row(of, functional, TestValue::Level(level))
    }

    fn shared_row(&mut self, of: Use, functional: Signal, test: TestValue) -> Signal {
        if let Some(&output) = self.shared.get(&(of, functional, test)) {
            return output;
        }
        let output = self.add_row(of, functional, test);
        self.shared.insert((of, functional, test), output);
        output
    }

    /// A net of the circuit, after any reset that ends the test.
    fn source(&self, signal: Signal) -> Signal {
        self.restarted.get(&signal).copied().unwrap_or(signal)
    }

    /// Gives the logic the test's patterns and clock, and returns the nets to observe.
    fn bound_the_logic(&mut self, channels: &[Signal]) -> Vec<Signal> {
        let plan = self.wrapper.plan;
        let netlist = &plan.design.netlist;
        let view = &plan.design.view;
        let driven = Vec::from_iter(view.driven.keys().map(|&net| Signal::Net(net)));
        let mut patterns = HashMap::new();
        for (&input, &channel) in plan.driven.iter().zip(channels) {
            let net = driven[input];
            let test = self.through_multiplexer(channel);
            let pattern = self.add_row(Use::Inputs, self.source(net), test);
            patterns.insert(net, pattern);
            self.wrapper.patterns.push(pattern);
        }
        let data = |signal: Signal| patterns.get(&signal).copied().unwrap_or(defined(signal));
        let domains: HashMap<_, _> =
            plan.scan.links.iter().map(|link| (link.instance, link.domain)).collect();
        for (instance, pin, role) in view.pins(netlist) {
            let net = netlist.instances[instance].nets[pin];
            self.wrapper.top.instances[instance].nets[pin] = match role {
                Role::Data => data(net),
                Role::Clock => self.clock_for(net, domains[&instance]),
                Role::Asynchronous(is_low) => self.hold(Use::Resets, self.source(net), is_low),
                Role::ClockNetwork | Role::Boundary => self.source(net),
            };
        }
        view.observed.iter().map(|(signal, _)| data(*signal)).collect()
    }

    /// What clocks a flip-flop that had this net.
    fn clock_for(&mut self, net: Signal, domain: Domain) -> Signal {
        let clock = self.wrapper.clock;
        match domain {
            Domain::Test => self.source(net),
            Domain::Other { is_falling: false, .. } => {
                self.shared_row(Use::Clocks, net, TestValue::Net(clock))
            }
            Domain::Other { is_falling: true, .. } => {
                self.shared_row(Use::Clocks, net, TestValue::Inverse(clock))
            }
        }
    }
}

/// An unknown value would make the signature unknown.
fn defined(signal: Signal) -> Signal {
    if !signal.is_defined() { Signal::Constant(false) } else { signal }
}
