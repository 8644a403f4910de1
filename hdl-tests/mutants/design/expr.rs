//! Expressions whose operands always have matching widths, so every language reads them alike.

use std::collections::BTreeSet;
use std::ops::{BitAnd, BitOr, BitXor, Not};

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Constant(u64),
    /// Every bit is `x` or `z`.
    Undefined(char),
    Signal(String),
    /// A signal, and the lowest bit taken.
    Slice(String, usize),
    Not,
    And,
    Or,
    Xor,
    Add,
    Equal,
    /// The condition, the value if it is 1, and the value if it is 0.
    Mux,
    /// The highest part comes first.
    Concat,
    Call(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub op: Op,
    pub width: usize,
    pub args: Vec<Expr>,
}

pub fn constant(width: usize, value: u64) -> Expr {
    Expr { op: Op::Constant(value & (u64::MAX >> (64 - width))), width, args: vec![] }
}

pub fn signal(name: &str, width: usize) -> Expr {
    Expr { op: Op::Signal(name.into()), width, args: vec![] }
}

pub fn mux(condition: Expr, high: Expr, low: Expr) -> Expr {
    Expr { op: Op::Mux, width: high.width, args: vec![condition, high, low] }
}

pub fn concat(mut parts: Vec<Expr>) -> Expr {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    Expr { op: Op::Concat, width: parts.iter().map(|part| part.width).sum(), args: parts }
}

/// Joins `bit(0)`, `bit(1)` and so on into a vector.
pub fn from_bits(width: usize, bit: impl FnMut(usize) -> Expr) -> Expr {
    concat((0..width).rev().map(bit).collect())
}

impl Expr {
    pub fn binary(self, op: Op, other: Self) -> Self {
        assert_eq!(self.width, other.width, "{self:?} {op:?} {other:?}");
        Self { width: if op == Op::Equal { 1 } else { self.width }, op, args: vec![self, other] }
    }

    pub fn equals(&self, value: u64) -> Self {
        self.clone().binary(Op::Equal, constant(self.width, value))
    }

    pub fn plus(&self, value: u64) -> Self {
        self.clone().binary(Op::Add, constant(self.width, value))
    }

    pub fn repeated(&self, count: usize) -> Self {
        concat(vec![self.clone(); count])
    }

    pub fn inverted_if(self, is_inverted: bool) -> Self {
        if is_inverted { !self } else { self }
    }

    /// Only signals and constants can be sliced, as in Verilog.
    pub fn slice(&self, low: usize, width: usize) -> Self {
        match &self.op {
            _ if width == self.width => self.clone(),
            Op::Constant(value) => constant(width, value >> low),
            Op::Signal(name) => Self { op: Op::Slice(name.clone(), low), width, args: vec![] },
            _ => panic!("cannot slice {self:?}"),
        }
    }

    pub fn bit(&self, index: usize) -> Self {
        self.slice(index, 1)
    }

    pub fn name(&self) -> Option<&str> {
        match &self.op {
            Op::Signal(name) | Op::Slice(name, _) => Some(name),
            _ => None,
        }
    }

    /// This expression and all those inside it.
    pub fn nodes(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.args.iter().flat_map(Self::nodes)).collect()
    }

    /// The one at `index` in [`Self::nodes`].
    pub fn node_mut(&mut self, index: usize) -> &mut Self {
        let Some(mut rest) = index.checked_sub(1) else { return self };
        for arg in &mut self.args {
            match rest.checked_sub(arg.nodes().len()) {
                Some(beyond) => rest = beyond,
                None => return arg.node_mut(rest),
            }
        }
        panic!("no node {index}")
    }

    pub fn reads(&self) -> BTreeSet<String> {
        self.nodes().into_iter().filter_map(Self::name).map(String::from).collect()
    }

    /// Reads the signal or constant `replacement` wherever `name` was read.
    pub fn substitute(&mut self, name: &str, replacement: &Self) {
        match &self.op {
            Op::Signal(read) if read == name => *self = replacement.clone(),
            Op::Slice(read, low) if read == name => *self = replacement.slice(*low, self.width),
            _ => self.args.iter_mut().for_each(|arg| arg.substitute(name, replacement)),
        }
    }
}

impl Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        Self { op: Op::Not, width: self.width, args: vec![self] }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $op:ident) => {
        impl $trait for Expr {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.binary(Op::$op, other)
            }
        }
    };
}

operator!(BitAnd, bitand, And);
operator!(BitOr, bitor, Or);
operator!(BitXor, bitxor, Xor);
