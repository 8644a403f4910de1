//! How Verilog spells a core.

use askama::Template;
use mlca_base::text::joined;

use super::assertions::assertions;
use super::description::{Assignment, Expr, Module, Operator, Update, Value, field_calls};
use super::header::{embedded_header, header};
use super::layout::{COLUMNS, pieces, statement, wrap};
use crate::design::{Design, Language};
use crate::math::algebra::Bits;

#[derive(Template)]
#[template(path = "core.v", escape = "none")]
pub struct VerilogFile<'a> {
    pub design: &'a Design,
    pub core: &'a Module,
    pub is_embedded: bool,
}

impl VerilogFile<'_> {
    fn is_systemverilog(&self) -> bool {
        match self.design.language {
            Language::Systemverilog => true,
            Language::Verilog | Language::Vhdl => false,
        }
    }

    fn keyword(&self, verilog: &'static str) -> &'static str {
        if self.is_systemverilog() { "logic" } else { verilog }
    }

    /// The declared range, padded so that the names after it line up.
    fn range(&self, width: Option<usize>) -> String {
        let spell = |width: usize| format!("[{}:0]", width - 1);
        let widths = self.core.ports.iter().map(|port| port.width());
        let columns = spell(widths.max().unwrap_or(1)).len();
        format!("{:<columns$}", width.map_or(String::new(), spell))
    }

    /// The branches of the register's `if`, each as its opening and its value.
    fn branches(&self) -> Vec<(String, String)> {
        let on_reset = self.core.reset_update();
        let branch = |(index, update): (usize, &Update)| {
            let otherwise = (index > 0).then(|| "else".to_owned());
            let test = update.condition.as_ref().map(|condition| match condition {
                Expr::Not(inner) => format!("if (!{})", operand(inner)),
                _ => format!("if ({})", expression(condition)),
            });
            (
                joined(otherwise.into_iter().chain(test), " "),
                wrap(
                    &format!("state_q <= {};", expression(&update.value)),
                    COLUMNS,
                    "      ",
                    "          ",
                )
                .trim_start()
                .to_owned(),
            )
        };
        on_reset.iter().chain(&self.core.updates).enumerate().map(branch).collect()
    }
}

pub fn literal(value: &Bits) -> String {
    let spell = |piece: &Bits| format!("{}'h{piece:x}", piece.width());
    match value.width() {
        ..=128 => spell(value),
        _ => format!("{{\n    {}\n  }}", joined(pieces(value).iter().map(spell), ",\n    ")),
    }
}

fn assignment(assignment: &Assignment) -> String {
    let value = match &assignment.value {
        Value::Plain(value) => expression(value),
        Value::FieldSum(terms) => field_calls(terms, expression),
        Value::Equal(a, b) => format!("({} == {})", operand(a), operand(b)),
        Value::Select(by, a, b) => format!("{} ? {} : {}", operand(by), operand(a), operand(b)),
    };
    let text = format!("assign {} = {value};", expression(&assignment.target));
    statement(&text, assignment.note.as_ref().map(|note| format!("// {note}")))
}

fn expression(expr: &Expr) -> String {
    match expr {
        Expr::Bit(value) => format!("1'b{}", u8::from(*value)),
        Expr::Name(name) => name.clone(),
        Expr::Index(name, bit) => format!("{name}[{bit}]"),
        Expr::Slice(name, high, low) => format!("{name}[{high}:{low}]"),
        Expr::Not(inner) => format!("~{}", operand(inner)),
        Expr::Repeat(bit, width) => format!("{{{width}{{{}}}}}", expression(bit)),
        Expr::Concat(parts) => format!("{{{}}}", joined(parts.iter().map(expression), ", ")),
        Expr::Apply(Operator::And, operands) => joined(operands.iter().map(operand), " & "),
        Expr::Apply(Operator::Or, operands) => joined(operands.iter().map(operand), " | "),
        Expr::Apply(Operator::Xor, operands) => joined(operands.iter().map(operand), " ^ "),
    }
}

fn operand(expr: &Expr) -> String {
    match expr {
        Expr::Apply(..) => format!("({})", expression(expr)),
        _ => expression(expr),
    }
}
