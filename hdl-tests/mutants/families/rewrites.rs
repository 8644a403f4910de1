//! The same function, computed another way.

use super::faults::any_node;
use crate::design::{Design, Expr, Op, Register, constant, mux};
use crate::random::Random;

pub fn identity(design: &mut Design, random: &mut Random) -> Option<String> {
    let ops = [Op::And, Op::Or, Op::Xor, Op::Equal, Op::Mux];
    let mut laws = vec![];
    for _ in 0..=random.below(4) {
        let node = any_node(design, random, |node| ops.contains(&node.op))?;
        let (law, rewritten) = rewrite(node, random.percent(35));
        *node = rewritten;
        laws.push(law);
    }
    Some(laws.join(", "))
}

fn rewrite(node: &Expr, is_swap: bool) -> (&'static str, Expr) {
    let (a, b) = (node.args[0].clone(), node.args[1].clone());
    match &node.op {
        Op::Mux if is_swap => ("swapped arms", mux(!a, node.args[2].clone(), b)),
        Op::Mux => {
            let select = a.repeated(node.width);
            ("a multiplexer as gates", (select.clone() & b) | (!select & node.args[2].clone()))
        }
        op if is_swap => ("commuted operands", b.binary(op.clone(), a)),
        Op::And => ("De Morgan", !(!a | !b)),
        Op::Or => ("De Morgan", !(!a & !b)),
        Op::Xor => ("XOR as AND and OR", (a.clone() & !b.clone()) | (!a & b)),
        _ => ("a comparison by XOR", (a ^ b).equals(0)),
    }
}

pub fn branches(design: &mut Design, random: &mut Random) -> Option<String> {
    let index = random.below(design.registers.len());
    let register = design.registers[index].clone();
    let (style, next) = match random.below(3) {
        0 => ("one expression", register.next()),
        1 => ("a net", design.add_net("chosen", register.next())),
        _ => {
            let zero = constant(register.width, 0);
            let next = design.add_net("chosen", register.next());
            ("a net behind a constant choice", mux(constant(1, 1), next, zero))
        }
    };
    design.registers[index].branches = Register::new(&register.name, next).branches;
    Some(format!("the branches of {} become {style}", register.name))
}
