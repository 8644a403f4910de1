//! How VHDL spells a core. The text is both VHDL-93 and VHDL-2008.

use askama::Template;
use mlca_base::text::joined;

use super::description::{Assignment, Expr, Module, Operator, Update, Value, field_calls};
use super::header::header;
use super::layout::{pieces, statement};
use crate::design::Design;
use crate::math::algebra::Bits;

#[derive(Template)]
#[template(path = "core.vhd", escape = "none")]
pub struct Entity<'a> {
    pub design: &'a Design,
    pub core: &'a Module,
}

pub fn type_of(range: Option<usize>) -> String {
    range
        .map_or("std_logic".to_owned(), |width| format!("std_logic_vector({} downto 0)", width - 1))
}

/// Hex digits, after a bit string for what does not fill one.
pub fn literal(value: &Bits) -> String {
    let spell = |piece: &Bits| {
        let digits = format!("{piece:x}");
        let odd = piece.width() % 4;
        let top: String = piece.bit_string().chars().rev().take(odd).collect();
        let digits = &digits[usize::from(odd > 0)..];
        let parts = [
            (odd > 0).then(|| format!("\"{top}\"")),
            (!digits.is_empty()).then(|| format!("x\"{digits}\"")),
        ];
        joined(parts.into_iter().flatten(), " & ")
    };
    joined(pieces(value).iter().map(spell), " & ")
}

fn constant(name: &str, value: &Bits) -> String {
    statement(
        &format!("constant {name} : {} := {};", type_of(Some(value.width())), literal(value)),
        None,
    )
}

fn generic(name: &str, value: &Bits) -> String {
    let text = format!("{name} : {} := {}", type_of(Some(value.width())), literal(value));
    super::layout::wrap(&text, super::layout::COLUMNS, "    ", "        ")
}

/// The updates of the register as the lines of an `if`, indented by six.
fn updates(core: &Module) -> String {
    let on_reset = if core.asynchronous_reset().is_some() { None } else { core.reset_update() };
    let mut lines = Vec::new();
    for (index, Update { condition, value }) in on_reset.iter().chain(&core.updates).enumerate() {
        let assign = |indent: &str| {
            let text = format!("state_q <= {};", expression(value));
            super::layout::wrap(&text, super::layout::COLUMNS, indent, "            ")
        };
        lines.push(match condition {
            None if index == 0 => return assign("      "),
            None => "      else".to_owned(),
            Some(condition) => format!(
                "      {} {} then",
                if index == 0 { "if" } else { "elsif" },
                test(condition)
            ),
        });
        lines.push(assign("        "));
    }
    lines.join("\n") + "\n      end if;"
}

fn test(condition: &Expr) -> String {
    match condition {
        Expr::Not(inner) => format!("{} = '0'", operand(inner)),
        _ => format!("{} = '1'", operand(condition)),
    }
}

fn assignment(assignment: &Assignment) -> String {
    let value = match &assignment.value {
        Value::Plain(value) => expression(value),
        Value::FieldSum(terms) => field_calls(terms, expression),
        Value::Equal(a, b) => format!("'1' when {} = {} else '0'", operand(a), operand(b)),
        Value::Select(by, a, b) => {
            format!("{} when {} else {}", expression(a), test(by), expression(b))
        }
    };
    let text = format!("{} <= {value};", expression(&assignment.target));
    statement(&text, assignment.note.as_ref().map(|note| format!("-- {note}")))
}

fn expression(expr: &Expr) -> String {
    match expr {
        Expr::Bit(value) => format!("'{}'", u8::from(*value)),
        Expr::Name(name) => name.clone(),
        Expr::Index(name, bit) => format!("{name}({bit})"),
        Expr::Slice(name, high, low) => format!("{name}({high} downto {low})"),
        Expr::Not(inner) => format!("not {}", operand(inner)),
        Expr::Repeat(bit, width) => {
            format!("std_logic_vector'({} downto 0 => {})", width - 1, expression(bit))
        }
        Expr::Concat(parts) => joined(parts.iter().map(operand), " & "),
        Expr::Apply(Operator::And, operands) => joined(operands.iter().map(operand), " and "),
        Expr::Apply(Operator::Or, operands) => joined(operands.iter().map(operand), " or "),
        Expr::Apply(Operator::Xor, operands) => joined(operands.iter().map(operand), " xor "),
    }
}

fn operand(expr: &Expr) -> String {
    match expr {
        Expr::Apply(..) | Expr::Concat(_) => format!("({})", expression(expr)),
        _ => expression(expr),
    }
}
