//! Slips in the logic.

use super::faults::{any_node, any_output, flip_when, rare_condition};
use crate::design::{Design, Expr, Op, constant, mux};
use crate::random::Random;

pub fn edit(design: &mut Design, random: &mut Random) -> Option<String> {
    let gates = [Op::And, Op::Or, Op::Xor];
    let is_gate = |node: &Expr| gates.contains(&node.op);
    let before = design.clone();
    let slip = random.one_of(&["operator", "operand", "index", "constant", "inversion", "term"]);
    let node = any_node(design, random, |node| match slip {
        "operator" | "term" => is_gate(node),
        "operand" => node.name().is_some(),
        "index" => matches!(node.op, Op::Slice(..)),
        "constant" => matches!(node.op, Op::Constant(_)),
        _ => true,
    })?;
    let width = node.width;
    let slice_of = |whole: Expr, random: &mut Random| {
        Some(whole.slice(random.below(whole.width.checked_sub(width)? + 1), width))
    };
    let changed = match (slip, &node.op) {
        ("operator", _) => Expr { op: random.pick(gates.clone())?, ..node.clone() },
        ("term", _) => random.pick(node.args.clone())?,
        ("operand", _) => {
            let inputs = before.inputs.iter().map(|port| &port.name);
            let name = random.pick(inputs.chain(before.registers.iter().map(|it| &it.name)))?;
            slice_of(before.signal(name), random)?
        }
        ("index", _) => slice_of(before.signal(node.name()?), random)?,
        ("constant", Op::Constant(value)) => constant(width, value ^ (1 << random.below(width))),
        _ => !node.clone(),
    };
    (std::mem::replace(node, changed) != *node).then(|| format!("a wrong or missing {slip}"))
}

pub fn swap_priority(design: &mut Design, random: &mut Random) -> Option<String> {
    let register = random.pick(&mut design.registers)?;
    let tested = register.branches.iter().filter(|branch| branch.condition.is_some()).count();
    let later = random.pick(1..tested)?;
    register.branches.swap(later - 1, later);
    Some(format!("branch {later} of {} comes before the one above it", register.name))
}

pub fn change_start_value(design: &mut Design, random: &mut Random) -> Option<String> {
    let register = random.pick(&mut design.registers)?;
    let bit = 1 << random.below(register.width);
    let change = match random.below(3) {
        0 if register.initial.is_some() || register.clear.is_some() => {
            register.map_start_values(|value| value ^ bit);
            "starts from another value"
        }
        1 if register.initial.take().is_some() => "has lost its initial value",
        2 if register.initial.is_none() => {
            register.initial = Some(random.bits(register.width));
            "has gained an initial value"
        }
        _ => return None,
    };
    Some(format!("{} {change}", register.name))
}

pub fn rare_fault(design: &mut Design, random: &mut Random) -> Option<String> {
    let condition = rare_condition(design, random);
    flip_when(any_node(design, random, |_| true)?, &condition, random);
    Some("a bit flips in one state".into())
}

/// Only outputs go undefined, since a simulator is too pessimistic about an `x` in the logic.
pub fn undefined_output(design: &mut Design, random: &mut Random) -> Option<String> {
    let (condition, name) = (rare_condition(design, random), any_output(design, random));
    let digit = random.one_of(&['x', 'x', 'z']);
    let value = &mut design.net_mut(&name).value;
    let undefined = Expr { op: Op::Undefined(digit), width: value.width, args: vec![] };
    *value = mux(condition, undefined, value.clone());
    Some(format!("{name} is {digit} in one state"))
}
