//! The value of a cell's output or next state, from its pins.

use mlca_generator::math::logic::Logic;

use super::Active;
use crate::circuit::Function;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(bool),
    Pin(usize),
    /// What the cell's flip-flop holds.
    Stored,
    Not(Box<Expr>),
    /// An AND, OR or XOR.
    Gate(Function, Vec<Expr>),
}

impl Expr {
    pub fn inverted_if(self, invert: bool) -> Self {
        match self {
            _ if !invert => self,
            Self::Not(inner) => *inner,
            Self::Constant(value) => Self::Constant(!value),
            _ => Self::Not(Box::new(self)),
        }
    }

    pub fn as_pin(&self) -> Option<Active> {
        match self {
            Self::Pin(pin) => Some(Active { pin: *pin, is_low: false }),
            Self::Not(inner) => inner.as_pin().map(|it| Active { is_low: !it.is_low, ..it }),
            _ => None,
        }
    }

    /// How often it reads a pin, or the stored value.
    pub fn count(&self, leaf: &Self) -> usize {
        match self {
            Self::Not(inner) => inner.count(leaf),
            Self::Gate(_, inputs) => inputs.iter().map(|input| input.count(leaf)).sum(),
            _ => usize::from(self == leaf),
        }
    }

    pub fn evaluate<L: Logic>(&self, logic: &mut L, pins: &[L::Bit], stored: L::Bit) -> L::Bit {
        match self {
            Self::Constant(value) => logic.constant(*value),
            Self::Pin(pin) => pins[*pin],
            Self::Stored => stored,
            Self::Not(inner) => {
                let value = inner.evaluate(logic, pins, stored);
                logic.not(value)
            }
            Self::Gate(function, inputs) => {
                let inputs =
                    Vec::from_iter(inputs.iter().map(|input| input.evaluate(logic, pins, stored)));
                function.apply(logic, inputs)
            }
        }
    }
}
