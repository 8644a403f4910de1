//! Processes that remember something.

use std::collections::BTreeSet;

use super::{Expr, mux, signal};

#[derive(Clone, Debug, PartialEq)]
pub enum Trigger {
    /// Flip-flops, on the edge of `clock` that ends at `level`.
    Edge { clock: String, level: bool },
    /// Latches, open while `clock` is at `level`.
    Latch { clock: String, level: bool },
    /// Logic whose sensitivity list lacks a signal.
    Stale { omitted: String },
}

impl Trigger {
    pub fn edge(level: bool) -> Self {
        Self::Edge { clock: "clk".into(), level }
    }

    pub fn latch(level: bool) -> Self {
        Self::Latch { clock: "clk".into(), level }
    }

    pub fn clock(&self) -> Option<&String> {
        match self {
            Self::Edge { clock, .. } | Self::Latch { clock, .. } => Some(clock),
            Self::Stale { .. } => None,
        }
    }
}

/// A reset that is tested before the clock.
#[derive(Clone)]
pub struct Clear {
    pub signal: String,
    pub level: bool,
    pub value: u64,
    /// The edge in the sensitivity list, which is right if it ends at `level`.
    pub listed_edge: Option<bool>,
}

/// One arm of an `if` chain. Only the last may lack a condition.
#[derive(Clone)]
pub struct Branch {
    pub condition: Option<Expr>,
    pub value: Expr,
}

#[derive(Clone)]
pub struct Register {
    pub name: String,
    pub width: usize,
    pub initial: Option<u64>,
    pub trigger: Trigger,
    pub clear: Option<Clear>,
    pub branches: Vec<Branch>,
}

impl Register {
    /// Flip-flops on the rising edge, without a reset or an initial value.
    pub fn new(name: &str, value: Expr) -> Self {
        Self {
            name: name.into(),
            width: value.width,
            initial: None,
            trigger: Trigger::edge(true),
            clear: None,
            branches: vec![Branch { condition: None, value }],
        }
    }

    pub fn on(self, trigger: Trigger) -> Self {
        Self { trigger, ..self }
    }

    pub fn output(&self) -> Expr {
        signal(&self.name, self.width)
    }

    pub fn is_flip_flop(&self) -> bool {
        matches!(self.trigger, Trigger::Edge { .. })
    }

    /// The branches as one expression.
    pub fn next(&self) -> Expr {
        self.branches.iter().rfold(self.output(), |rest, branch| match &branch.condition {
            Some(condition) => mux(condition.clone(), branch.value.clone(), rest),
            None => branch.value.clone(),
        })
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.branches.iter_mut().flat_map(|arm| arm.condition.iter_mut().chain([&mut arm.value]))
    }

    /// Changes the values that the reset and the power-up give.
    pub fn map_start_values(&mut self, map: impl Fn(u64) -> u64) {
        self.initial = self.initial.map(&map);
        if let Some(clear) = &mut self.clear {
            clear.value = map(clear.value);
        }
    }

    /// The signals whose changes run the process.
    pub fn sensitivity(&self) -> BTreeSet<String> {
        let mut list = if self.is_flip_flop() { BTreeSet::new() } else { self.next().reads() };
        list.extend(self.trigger.clock().cloned());
        let listed = self.clear.iter().filter(|clear| clear.listed_edge.is_some());
        list.extend(listed.map(|clear| clear.signal.clone()));
        if let Trigger::Stale { omitted } = &self.trigger {
            list.remove(omitted);
        }
        list
    }
}
