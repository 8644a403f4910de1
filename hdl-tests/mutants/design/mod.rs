//! A core in a form that can be edited, and printed in any language.

mod expr;
mod parse;
mod parse_expr;
mod register;

use std::collections::BTreeSet;

pub use expr::{Expr, Op, concat, constant, from_bits, mux, signal};
pub use parse::parse;
pub use register::{Branch, Clear, Register, Trigger};

use crate::cores::Language;

/// The signal that the logic of a core reads its cells from.
pub const STATE: &str = "state_q";

#[derive(Clone)]
pub struct Port {
    pub name: String,
    pub width: usize,
}

#[derive(Clone)]
pub struct Reset {
    pub port: String,
    pub level: bool,
    pub is_async: bool,
}

impl Reset {
    pub fn asserted(&self) -> Expr {
        signal(&self.port, 1).inverted_if(!self.level)
    }

    pub fn clear_to(&self, value: u64) -> Clear {
        Clear { signal: self.port.clone(), level: self.level, value, listed_edge: Some(self.level) }
    }
}

/// The construct that a net is written with.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Assignment,
    Process { is_list_written: bool },
    Case { selector: String },
    Function,
    GenerateLoop,
    Submodule,
}

#[derive(Clone)]
pub struct Net {
    pub name: String,
    pub value: Expr,
    pub form: Form,
}

#[derive(Clone, Default)]
pub struct Spelling {
    pub has_delays: bool,
    pub has_upper_case_ports: bool,
    pub has_wrapper: bool,
}

#[derive(Clone)]
pub struct Design {
    pub language: Language,
    /// All but the clock.
    pub inputs: Vec<Port>,
    /// Nothing reads these, since VHDL-93 forbids it.
    pub outputs: Vec<Port>,
    /// The reset that the spec promises, whatever the registers do.
    pub reset: Option<Reset>,
    pub lockup_state: u64,
    /// The functions of a core over GF(q), as generated.
    pub functions: String,
    pub nets: Vec<Net>,
    pub registers: Vec<Register>,
    pub spelling: Spelling,
    /// Set by faults that make a clock glitch, which a lucky order of events could hide.
    pub may_race: bool,
}

impl Design {
    pub fn signal(&self, name: &str) -> Expr {
        let ports = self.inputs.iter().map(|port| (port.name.as_str(), port.width));
        let nets = self.nets.iter().map(|net| (net.name.as_str(), net.value.width));
        let registers = self.registers.iter().map(|held| (held.name.as_str(), held.width));
        let mut all = ports.chain(nets).chain(registers).chain([("clk", 1)]);
        signal(name, all.find(|(known, _)| *known == name).expect(name).1)
    }

    pub fn is_input(&self, name: &str) -> bool {
        self.inputs.iter().any(|port| port.name == name)
    }

    pub fn is_output(&self, name: &str) -> bool {
        self.outputs.iter().any(|port| port.name == name)
    }

    pub fn is_flip_flop(&self, name: &str) -> bool {
        self.registers.iter().any(|register| register.name == name && register.is_flip_flop())
    }

    pub fn net_mut(&mut self, name: &str) -> &mut Net {
        self.nets.iter_mut().find(|net| net.name == name).expect(name)
    }

    pub fn add_net(&mut self, name: &str, value: Expr) -> Expr {
        let read = signal(name, value.width);
        self.nets.push(Net { name: name.into(), value, form: Form::Assignment });
        read
    }

    pub fn add_register(&mut self, register: Register) -> Expr {
        let read = register.output();
        self.registers.push(register);
        read
    }

    /// Gives a register the core's style of reset.
    pub fn with_reset(&self, mut register: Register, value: u64) -> Register {
        match &self.reset {
            None => register.initial = Some(value),
            Some(reset) if reset.is_async => register.clear = Some(reset.clear_to(value)),
            Some(reset) => {
                let value = constant(register.width, value);
                register.branches.insert(0, Branch { condition: Some(reset.asserted()), value });
            }
        }
        register
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let nets = self.nets.iter_mut().map(|net| &mut net.value);
        nets.chain(self.registers.iter_mut().flat_map(Register::expressions_mut))
    }

    /// These signals, and all that reach them through nets and through the registers that are open.
    pub fn cone(
        &self,
        mut signals: BTreeSet<String>,
        is_open: impl Fn(&Register) -> bool,
    ) -> BTreeSet<String> {
        let mut pending: Vec<String> = signals.iter().cloned().collect();
        while let Some(name) = pending.pop() {
            let nets = self.nets.iter().filter(|net| net.name == name);
            let open = self.registers.iter().filter(|held| held.name == name && is_open(held));
            let reads = nets.flat_map(|net| net.value.reads());
            let reads = reads.chain(open.flat_map(|held| held.next().reads()));
            pending.extend(reads.filter(|read| signals.insert(read.clone())));
        }
        signals
    }

    /// Whether the order in which a simulator takes events could decide what the design does.
    pub fn has_race(&self) -> bool {
        self.has_loop() || self.registers.iter().any(|register| self.races_with_inputs(register))
    }

    /// Inputs change together, so a register that one of them clocks may only read itself.
    fn races_with_inputs(&self, register: &Register) -> bool {
        register.trigger.clock().is_some_and(|clock| self.is_input(clock))
            && register.next().reads().iter().any(|read| *read != register.name)
    }

    /// Whether logic feeds itself in either phase of the clock.
    fn has_loop(&self) -> bool {
        [false, true].into_iter().any(|phase| {
            let is_open = |register: &Register| match register.trigger {
                Trigger::Edge { .. } => false,
                Trigger::Latch { level, .. } => level == phase,
                Trigger::Stale { .. } => true,
            };
            let nets = self.nets.iter().map(|net| (&net.name, net.value.reads()));
            let open = self.registers.iter().filter(|register| is_open(register));
            nets.chain(open.map(|register| (&register.name, register.next().reads())))
                .any(|(name, reads)| self.cone(reads, is_open).contains(name))
        })
    }
}
