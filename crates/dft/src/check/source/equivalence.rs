//! The proof that the wrapper, with `rst` high, does what the source does wherever that is not `x`.
//!
//! Each flip-flop of the source is paired with one of the wrapper, or with a constant. If all pairs
//! agree, so do the outputs, and the pairs agree again after any event. Names only suggest the
//! pairs, so a wrong name cannot give a pass.

use std::collections::{HashMap, HashSet};

use mlca_generator::math::logic::Logic;
use mlca_netlist::cells::Obstacle;
use mlca_netlist::library::Direction;
use mlca_netlist::netlist::{Netlist, Signal};
use mlca_netlist::xag::{Literal, Swept, Xag, sweep};

use super::boundary::{Terminal, terminals};
use super::drivers::Drivers;
use super::namesakes::namesakes;
use super::rails::{Behaviour, Meaning, Rails, Value};
use crate::Wrapper;

const MAX_CONFLICTS: u64 = 100_000;

pub struct Equivalence {
    /// What the solver could not decide.
    pub undecided: Vec<String>,
    /// The source's cells that are not compared, nor is the logic that reads them.
    pub unread: Vec<String>,
    /// The bits of ports that the source can leave undefined, and never floats on purpose.
    pub undefined: HashSet<String>,
    pub registers: usize,
}

pub enum Failure {
    Differs(String),
    /// Neither is known.
    Unreadable(String),
}

/// The wrapper's side, which is built first.
struct Built {
    /// For each terminal: what it reads, and what the design puts on it.
    terminals: Vec<[Value; 2]>,
    /// By the node of what they hold, with their initial values.
    registers: HashMap<usize, (Behaviour, Option<bool>)>,
    /// The outputs of the large memories, by node.
    from_memories: HashSet<usize>,
    /// For each flip-flop of the source that a name leads to.
    images: HashMap<u32, Literal>,
}

struct Comparison<'a> {
    wrapper: &'a Wrapper<'a>,
    source: &'a Netlist,
    file: &'a Netlist,
    drivers: &'a Drivers,
    terminals: Vec<Terminal>,
    /// For each terminal that is driven from outside: what is there.
    outside: Vec<Option<Literal>>,
}

pub fn compare(
    wrapper: &Wrapper,
    source: &Netlist,
    file: &Netlist,
) -> Result<Equivalence, Failure> {
    let drivers = &Drivers::of(source);
    let terminals = terminals(source, drivers, file).map_err(Failure::Differs)?;
    let mut xag = Xag::default();
    let mut variables = HashMap::new();
    let mut outside = Vec::new();
    for terminal in &terminals {
        let is_driven = terminal.direction != Direction::Output && terminal.source.net().is_some();
        outside.push(
            is_driven.then(|| *variables.entry(terminal.source).or_insert_with(|| xag.variable())),
        );
    }
    let comparison = Comparison { wrapper, source, file, drivers, terminals, outside };
    let built = comparison.build_wrapper(&mut xag).map_err(Failure::Unreadable)?;
    let mut goals = Goals { xag, literals: Vec::new(), labels: Vec::new() };
    let undefined = comparison.add_goals(&built, &mut goals).map_err(Failure::Unreadable)?;
    let name = |goal: usize| match &goals.labels[goal] {
        Label::Terminal(label) => format!("`{label}`"),
        Label::Register(net, part) => format!("{part} of {}", source.name_of(*net)),
    };
    let undecided = match sweep(&goals.xag, &goals.literals, MAX_CONFLICTS) {
        Swept::Impossible => Vec::new(),
        Swept::Possible(goal) => return Err(Failure::Differs(format!("{} differs", name(goal)))),
        Swept::Undecided(hard) => hard.into_iter().take(3).map(name).collect(),
    };
    Ok(Equivalence {
        undecided,
        unread: drivers.unread.clone(),
        undefined,
        registers: built.images.len(),
    })
}

impl Comparison<'_> {
    /// What is given on one side's nets from outside.
    fn given(&self, side: impl Fn(&Terminal) -> Signal) -> HashMap<u32, Value> {
        let pairs = self.terminals.iter().zip(&self.outside);
        pairs
            .filter_map(|(it, outside)| Some((side(it).net()?, Value::known((*outside)?))))
            .collect()
    }

    fn build_wrapper(&self, xag: &mut Xag) -> Result<Built, Obstacle> {
        let drivers = Drivers::of(self.file);
        let mut given = self.given(|terminal| terminal.wrapper);
        let rst =
            self.file.port(&self.wrapper.names.rst).into_iter().flat_map(|it| it.vector.nets());
        given.extend(rst.map(|net| (net, Value::known(Literal::TRUE))));
        let mut from_memories = HashSet::new();
        let memories = self.wrapper.module_name("memories");
        for instance in self.file.instances.iter().filter(|it| it.cell.name == memories) {
            for (_, net) in instance.driven() {
                let read = xag.variable();
                from_memories.insert(read.node());
                given.insert(net, Value::known(read));
            }
        }
        for (net, _) in drivers.storage() {
            given.insert(net, Value::known(xag.variable()));
        }
        // What `rst` sets without a clock is a constant.
        let mut rails = Rails::new(xag, self.file, &drivers, Meaning::Arbitrary, given.clone());
        for (net, storage) in drivers.storage().filter(|it| !it.1.levels.is_empty()) {
            let [of_zero, of_one] = rails.behaviour(storage)?.forced;
            if of_zero == of_one && of_zero.bit.node() == Literal::FALSE.node() {
                given.insert(net, of_zero);
            }
        }

        let mut rails = Rails::new(xag, self.file, &drivers, Meaning::Arbitrary, given.clone());
        let mut registers = HashMap::new();
        for (net, storage) in drivers.storage() {
            if given[&net].bit.node() != Literal::FALSE.node() {
                let initial = self.file.initial_values.get(&net).copied();
                registers.insert(given[&net].bit.node(), (rails.behaviour(storage)?, initial));
            }
        }
        let terminals = self
            .terminals
            .iter()
            .map(|it| seen_at(&mut rails, it, it.wrapper))
            .collect::<Result<_, _>>()?;
        let mut images = HashMap::new();
        for (net, (signal, inverts)) in
            namesakes(self.wrapper, self.source, self.drivers, self.file)
        {
            images.insert(net, rails.read(signal)?.bit.inverted_if(inverts));
        }
        Ok(Built { terminals, registers, from_memories, images })
    }

    /// Returns the ports' bits that are sometimes undefined.
    fn add_goals(&self, built: &Built, goals: &mut Goals) -> Result<HashSet<String>, Obstacle> {
        let given = self.source_state(built, &mut goals.xag)?;
        let mut rails =
            Rails::new(&mut goals.xag, self.source, self.drivers, Meaning::DontCare, given);
        let terminals = self
            .terminals
            .iter()
            .map(|it| seen_at(&mut rails, it, it.source))
            .collect::<Result<Vec<_>, _>>()?;
        let mut registers = Vec::new();
        for (net, storage) in self.drivers.storage() {
            if let Some(&image) = built.images.get(&net) {
                registers.push((net, image, rails.behaviour(storage)?));
            }
        }

        let mut undefined = HashSet::new();
        for ((terminal, expected), actual) in
            self.terminals.iter().zip(terminals).zip(&built.terminals)
        {
            if terminal.is_port
                && expected[0].unknown != Literal::FALSE
                && expected[0].floating == Literal::FALSE
            {
                undefined.insert(terminal.label.clone());
            }
            for (&actual, expected) in actual.iter().zip(expected) {
                goals.require(actual, expected, || Label::Terminal(terminal.label.clone()));
            }
        }
        for (net, image, behaviour) in registers {
            if !built.from_memories.contains(&image.node()) {
                self.add_register(built, goals, net, image, &behaviour);
            }
        }
        Ok(undefined)
    }

    /// A flip-flop without a partner may hold anything, or `x` if it never takes anything else.
    fn source_state(&self, built: &Built, xag: &mut Xag) -> Result<HashMap<u32, Value>, Obstacle> {
        let mut given = self.given(|terminal| terminal.source);
        let mut undefined = Vec::new();
        for (net, storage) in self.drivers.storage() {
            let value = match built.images.get(&net) {
                Some(&image) => Value::known(image),
                None if self.source.initial_values.contains_key(&net) => {
                    Value::known(xag.variable())
                }
                None => {
                    undefined.push((net, storage));
                    Value::UNKNOWN
                }
            };
            given.insert(net, value);
        }
        loop {
            let mut rails =
                Rails::new(xag, self.source, self.drivers, Meaning::DontCare, given.clone());
            let mut staying = Vec::new();
            for &(net, storage) in &undefined {
                let mut causes = storage.edge.iter().chain(&storage.levels);
                if causes.all(|it| rails.read(it.value).is_ok_and(|it| it.unknown == Literal::TRUE))
                {
                    staying.push((net, storage));
                } else {
                    given.insert(net, Value::known(rails.xag.variable()));
                }
            }
            if staying.len() == undefined.len() {
                return Ok(given);
            }
            undefined = staying;
        }
    }

    fn add_register(
        &self,
        built: &Built,
        goals: &mut Goals,
        net: u32,
        image: Literal,
        expected: &Behaviour,
    ) {
        let mut require =
            |actual, expected, part| goals.require(actual, expected, || Label::Register(net, part));
        let known = |value: bool| Value::known(Literal::FALSE.inverted_if(value));
        let initial = self.source.initial_values.get(&net).copied();
        let inverts = image.is_inverted();
        let Some((actual, actual_initial)) = built.registers.get(&image.node()) else {
            if image.node() != Literal::FALSE.node() {
                // It is logic now, as a latch that is always open may be.
                for forced in expected.forced {
                    require(Value::known(image), forced, "the value");
                }
                return;
            }
            let constant = Value::known(image);
            require(constant, expected.forced[usize::from(inverts)], "the set or reset");
            require(constant, initial.map_or(constant, known), "the initial value");
            if let Some((clock, data)) = expected.edge
                && clock.bit.node() != Literal::FALSE.node()
            {
                require(constant, data, "the next value");
            }
            return;
        };
        for held in [false, true] {
            let forced = actual.forced[usize::from(held != inverts)].inverted_if(inverts);
            require(forced, expected.forced[usize::from(held)], "the set, reset or enable");
        }
        let never = (known(false), Value::UNKNOWN);
        let (clock, data) = expected.edge.unwrap_or(never);
        let (actual_clock, actual_data) =
            actual.edge.unwrap_or((known(false), Value::known(image)));
        // Constant clocks are all alike.
        if clock.bit.node() != Literal::FALSE.node()
            || actual_clock.bit.node() != Literal::FALSE.node()
        {
            require(actual_clock, clock, "the clock");
            require(actual_data.inverted_if(inverts), data, "the next value");
        }
        // A library's flip-flops have none, and `bist` warns of that.
        if let Some(initial) = initial
            && self.wrapper.plan.design.library.is_none()
        {
            require(
                known(actual_initial.map_or(!initial, |it| it != inverts)),
                known(initial),
                "the initial value",
            );
        }
    }
}

/// What is read at a terminal, and what the design puts on it where others may drive it too.
fn seen_at(rails: &mut Rails, terminal: &Terminal, signal: Signal) -> Result<[Value; 2], Obstacle> {
    let read = rails.value(signal)?;
    Ok(match terminal.direction {
        // An output of a box that nothing reads may be left open.
        Direction::Both if signal == Signal::Open => [Value::UNKNOWN, Value::FLOATING],
        Direction::Both => [read, rails.drive(signal)?],
        Direction::Input | Direction::Output => [read, read],
    })
}

enum Label {
    Terminal(String),
    /// The source's flip-flop, and the part of it.
    Register(u32, &'static str),
}

/// Literals that are true where the wrapper differs.
struct Goals {
    xag: Xag,
    literals: Vec<Literal>,
    labels: Vec<Label>,
}

impl Goals {
    fn require(&mut self, actual: Value, expected: Value, label: impl FnOnce() -> Label) {
        let xag = &mut self.xag;
        let bits_differ = xag.xor(actual.bit, expected.bit);
        let driven_wrongly = xag.and(!expected.floating, bits_differ);
        let floats_wrongly = xag.xor(actual.floating, expected.floating);
        let differs = xag.or(driven_wrongly, floats_wrongly);
        let goal = xag.and(differs, !expected.unknown);
        if goal != Literal::FALSE {
            self.literals.push(goal);
            self.labels.push(label());
        }
    }
}
