//! Flip-flops and latches round an XAG, driven by events. Values are of any kind of logic.

use mlca_generator::math::logic::Logic;
use mlca_netlist::xag::{Literal, Xag};

/// Latches that still change after so many rounds oscillate.
const MAX_ROUNDS: usize = 256;

/// While `by` is true, or as it rises, a register takes `value`.
#[derive(Clone, Copy)]
pub struct Cause {
    pub by: Literal,
    pub value: Literal,
}

#[derive(Clone)]
pub struct Register {
    pub held: Literal,
    pub edge: Option<Cause>,
    /// Each wins over the edge and over those before it.
    pub levels: Vec<Cause>,
    pub initial: Option<bool>,
}

pub trait Values: Logic<Bit: PartialEq> + Sized {
    /// What `register` takes of `data` at an edge.
    fn sample(
        &mut self,
        _xag: &Xag,
        values: &[Self::Bit],
        _register: &Register,
        data: Literal,
    ) -> Self::Bit {
        data.read(self, values)
    }
}

pub struct Machine<'a, L: Values> {
    pub xag: &'a Xag,
    pub registers: Vec<&'a Register>,
    pub logic: L,
    /// Of each node.
    pub values: Vec<L::Bit>,
    /// All the gates that matter, and those that are always up to date.
    gates: Vec<usize>,
    controls: Vec<usize>,
    clocks_before: Vec<L::Bit>,
    is_stale: bool,
    /// If so, the values since then mean nothing.
    pub has_oscillated: bool,
}

impl<'a, L: Values> Machine<'a, L> {
    /// `watched` can be read after [`Self::settle`], and `probes` after [`Self::refresh`]. Every
    /// variable starts as `value`.
    pub fn new(
        xag: &'a Xag,
        registers: Vec<&'a Register>,
        watched: &[Literal],
        probes: &[Literal],
        logic: L,
        value: L::Bit,
    ) -> Self {
        let mut controls = watched.to_vec();
        let mut data = probes.to_vec();
        for register in &registers {
            controls.extend(register.levels.iter().flat_map(|level| [level.by, level.value]));
            if let Some(edge) = register.edge {
                controls.push(edge.by);
                data.push(edge.value);
            }
        }
        let mut values = vec![value; xag.nodes().len()];
        values[Literal::FALSE.node()] = logic.constant(false);
        Self {
            xag,
            gates: xag.cone(controls.iter().copied().chain(data)),
            controls: xag.cone(controls),
            clocks_before: vec![logic.constant(true); registers.len()],
            registers,
            logic,
            values,
            is_stale: true,
            has_oscillated: false,
        }
    }

    pub fn read(&mut self, literal: Literal) -> L::Bit {
        literal.read(&mut self.logic, &self.values)
    }

    pub fn set(&mut self, variable: Literal, value: L::Bit) {
        if self.values[variable.node()] != value {
            self.values[variable.node()] = value;
            self.is_stale = true;
        }
    }

    /// Raises a clock. Registers take the data that they had before it.
    pub fn raise(&mut self, clock: Literal) {
        self.refresh();
        self.values[clock.node()] = self.logic.constant(true);
        self.settle();
    }

    pub fn lower(&mut self, clock: Literal) {
        self.set(clock, self.logic.constant(false));
        self.settle();
    }

    /// After values were set from outside: the clocks have always been as they are now.
    pub fn forget_edges(&mut self) {
        self.refresh();
        for (register, before) in self.registers.iter().zip(&mut self.clocks_before) {
            if let Some(edge) = register.edge {
                *before = edge.by.read(&mut self.logic, &self.values);
            }
        }
    }

    pub fn refresh(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            self.xag.evaluate_gates(&mut self.logic, &self.gates, &mut self.values);
        }
    }

    /// Only the gates that lead to clocks and resets are kept up to date, until an edge needs data.
    pub fn settle(&mut self) {
        let mut changes = Vec::new();
        for _ in 0..MAX_ROUNDS {
            self.xag.evaluate_gates(&mut self.logic, &self.controls, &mut self.values);
            for index in 0..self.registers.len() {
                let held = self.registers[index].held;
                let next = self.next(index);
                if next != self.values[held.node()] {
                    changes.push((held, next));
                }
            }
            if changes.is_empty() {
                return;
            }
            for (held, next) in changes.drain(..) {
                self.set(held, next);
            }
        }
        self.has_oscillated = true;
    }

    #[inline(always)]
    fn next(&mut self, index: usize) -> L::Bit {
        let register = self.registers[index];
        let mut next = self.values[register.held.node()];
        if let Some(edge) = register.edge {
            let clock = self.read(edge.by);
            let was_low = self.logic.not(std::mem::replace(&mut self.clocks_before[index], clock));
            let rises = self.logic.and(clock, was_low);
            if rises != self.logic.constant(false) {
                self.refresh();
                let data = self.logic.sample(self.xag, &self.values, register, edge.value);
                next = merge(&mut self.logic, rises, data, next);
            }
        }
        for level in &register.levels {
            let by = self.read(level.by);
            let value = self.read(level.value);
            next = merge(&mut self.logic, by, value, next);
        }
        next
    }
}

/// A multiplexer whose output is known where its inputs agree, even if its select is not.
#[inline(always)]
fn merge<L: Logic>(logic: &mut L, by: L::Bit, new: L::Bit, old: L::Bit) -> L::Bit {
    let keeps = logic.not(by);
    let terms = [logic.and(by, new), logic.and(keeps, old), logic.and(new, old)];
    let either = logic.or(terms[0], terms[1]);
    logic.or(either, terms[2])
}
