//! How C spells a core: a struct with a member for each port, and the equations bit by bit.

use askama::Template;
use mlca_base::text::joined;

use super::description::{Assignment, Expr, Module, Operator, STATE_Q, Value};
use super::header::header;
use super::layout::{COLUMNS, wrap};
use crate::design::{Design, Port, port};
use crate::math::algebra::Bits;

#[derive(Template)]
#[template(path = "companion/model.h", escape = "none")]
pub struct Header<'a> {
    pub design: &'a Design,
    pub core: &'a Module,
}

/// The bit of a vector that an expression stands for.
#[derive(Clone, Copy)]
enum At {
    Fixed(usize),
    /// The loop variable `i`, plus an offset.
    Loop(isize),
}

impl At {
    fn plus(self, offset: isize) -> Self {
        match self {
            Self::Fixed(bit) => Self::Fixed(bit.saturating_add_signed(offset)),
            Self::Loop(base) => Self::Loop(base + offset),
        }
    }

    fn spell(self) -> String {
        match self {
            Self::Fixed(bit) => bit.to_string(),
            Self::Loop(0) => "i".to_owned(),
            Self::Loop(offset) => {
                format!("i {} {}", if offset < 0 { '-' } else { '+' }, offset.abs())
            }
        }
    }
}

fn words(width: usize) -> usize {
    width.div_ceil(32)
}

fn initializer(value: &Bits) -> String {
    let halves = value.words().iter().flat_map(|word| [*word as u32, (word >> 32) as u32]);
    let text = joined(halves.take(words(value.width())).map(|word| format!("{word:#010x}u")), ", ");
    wrap(&text, COLUMNS, "    ", "    ")
}

impl Header<'_> {
    fn members(&self) -> impl Iterator<Item = &Port> {
        self.core.ports.iter().filter(|member| member.name != port::CLOCK)
    }

    /// The C name of a port, net or constant, and its range.
    fn find(&self, name: &str) -> (String, Option<usize>) {
        let name = if name == STATE_Q { port::STATE } else { name };
        if let Some(member) = self.members().find(|member| member.name == name) {
            return (format!("core->{name}"), member.range);
        }
        match self.core.constants.iter().find(|constant| constant.0 == name) {
            Some((_, value)) if self.core.parameter_for(name).is_some() => {
                ("core->seed_parameter".to_owned(), Some(value.width()))
            }
            Some((_, value)) => (format!("{}_{name}", self.design.name), Some(value.width())),
            None => (
                format!("core->nets.{name}"),
                self.core.nets.iter().find(|net| net.name == name).and_then(|net| net.range),
            ),
        }
    }

    fn width(&self, expr: &Expr) -> usize {
        match expr {
            Expr::Bit(_) | Expr::Index(..) => 1,
            Expr::Name(name) => self.find(name).1.unwrap_or(1),
            Expr::Slice(_, high, low) => high + 1 - low,
            Expr::Repeat(_, width) => *width,
            Expr::Not(inner) => self.width(inner),
            Expr::Apply(_, operands) => self.width(&operands[0]),
            Expr::Concat(parts) => parts.iter().map(|part| self.width(part)).sum(),
        }
    }

    /// An expression that is 0 or 1.
    fn bit(&self, expr: &Expr, at: At) -> String {
        let get = |name: &str, at: At| match self.find(name) {
            (name, None) => name,
            (name, Some(_)) => format!("MLCA_GET({name}, {})", at.spell()),
        };
        match expr {
            Expr::Bit(value) => format!("{}u", u8::from(*value)),
            Expr::Name(name) => get(name, at),
            Expr::Index(name, bit) => get(name, At::Fixed(*bit)),
            Expr::Slice(name, _, low) => get(name, at.plus(*low as isize)),
            Expr::Repeat(bit, _) => self.bit(bit, At::Fixed(0)),
            Expr::Not(inner) => format!("({} ^ 1u)", self.bit(inner, at)),
            Expr::Apply(operator, operands) => {
                let symbol = match operator {
                    Operator::And => " & ",
                    Operator::Or => " | ",
                    Operator::Xor => " ^ ",
                };
                format!(
                    "({})",
                    joined(operands.iter().map(|operand| self.bit(operand, at)), symbol)
                )
            }
            Expr::Concat(parts) => match parts.split_last() {
                Some((low, rest @ [_, ..])) => {
                    let width = self.width(low);
                    let rest = Expr::Concat(rest.to_vec());
                    let high = self.bit(&rest, at.plus(-(width as isize)));
                    format!("({} < {width} ? {} : {high})", at.spell(), self.bit(low, at))
                }
                _ => self.bit(&parts[0], at),
            },
        }
    }

    fn assignment(&self, Assignment { target, value, .. }: &Assignment) -> String {
        let width = self.width(target);
        let at = if width == 1 { At::Fixed(0) } else { At::Loop(0) };
        let put = |value: String| match target {
            Expr::Index(name, low) | Expr::Slice(name, _, low) => {
                format!(
                    "MLCA_PUT({}, {}, {value});",
                    self.find(name).0,
                    at.plus(*low as isize).spell()
                )
            }
            Expr::Name(name) if self.find(name).1.is_some() => {
                format!("MLCA_PUT({}, {}, {value});", self.find(name).0, at.spell())
            }
            _ => format!("{} = {value};", self.bit(target, at)),
        };
        let each = |width: usize, statement: String| {
            format!("for (int i = 0; i < {width}; i++) {statement}")
        };
        let whole = |statement: String| if width == 1 { statement } else { each(width, statement) };
        let lines = match value {
            Value::Plain(value) => vec![whole(put(self.bit(value, at)))],
            Value::Select(by, a, b) => {
                vec![whole(put(format!(
                    "{} ? {} : {}",
                    self.bit(by, at),
                    self.bit(a, at),
                    self.bit(b, at)
                )))]
            }
            Value::FieldSum(terms) => {
                let product = |(factor, cell): &(u8, Expr)| {
                    let code = joined(
                        (0..width)
                            .map(|bit| format!("{} << {bit}", self.bit(cell, At::Fixed(bit)))),
                        " | ",
                    );
                    format!("{factor}u * ({code})")
                };
                let sum = format!(
                    "sum = ({}) % {}u;",
                    joined(terms.iter().map(product), " + "),
                    self.design.automaton.q()
                );
                vec![sum, whole(put("(sum >> i) & 1u".to_owned()))]
            }
            Value::Equal(a, b) => {
                let differ =
                    format!("{} != {}", self.bit(a, At::Loop(0)), self.bit(b, At::Loop(0)));
                vec![
                    put("1u".to_owned()),
                    each(self.width(a), format!("if ({differ}) {}", put("0u".to_owned()))),
                ]
            }
        };
        joined(lines.iter().map(|line| wrap(line, COLUMNS, "  ", "      ")), "\n")
    }

    /// Bit `i` of the next state.
    fn next_bit(&self) -> String {
        let on_reset = self.core.reset_update();
        let hold = self.bit(&Expr::name(STATE_Q), At::Loop(0));
        let choice = on_reset.iter().chain(&self.core.updates).rfold(hold, |otherwise, update| {
            let value = self.bit(&update.value, At::Loop(0));
            match &update.condition {
                Some(condition) => {
                    format!("{} ? {value} : {otherwise}", self.bit(condition, At::Fixed(0)))
                }
                None => value,
            }
        });
        wrap(&format!("MLCA_PUT(next, i, {choice});"), COLUMNS, "    ", "        ")
    }
}
