//! Parts that the families build their faults from.

use crate::design::{Design, Expr, STATE, constant, from_bits};
use crate::random::Random;

/// True in one state, and often for one value of some inputs only.
pub fn rare_condition(design: &Design, random: &mut Random) -> Expr {
    let state = design.signal(STATE);
    // Many cores never reach the lock-up state, so a fault there may be no fault.
    let value = if random.percent(45) { design.lockup_state } else { random.bits(state.width) };
    let chance = random.one_of(&[0, 50, 100]);
    design.inputs.iter().fold(state.equals(value), |condition, port| {
        let test = design.signal(&port.name).equals(random.bits(port.width));
        if random.percent(chance) { condition & test } else { condition }
    })
}

/// Inverts one bit of `value` while `condition` holds.
pub fn flip_when(value: &mut Expr, condition: &Expr, random: &mut Random) {
    let flipped = random.below(value.width);
    let bit = |index| if index == flipped { condition.clone() } else { constant(1, 0) };
    *value = value.clone() ^ from_bits(value.width, bit);
}

pub fn any_output(design: &Design, random: &mut Random) -> String {
    design.outputs[random.below(design.outputs.len())].name.clone()
}

/// Spoils an output or the step while `condition` holds, and says which.
pub fn sabotage(design: &mut Design, condition: &Expr, random: &mut Random) -> String {
    let name = if random.percent(50) { "step".into() } else { any_output(design, random) };
    flip_when(&mut design.net_mut(&name).value, condition, random);
    format!("flips a bit of {name}")
}

/// Any one subexpression of the design that `is_wanted`.
pub fn any_node<'a>(
    design: &'a mut Design,
    random: &mut Random,
    is_wanted: impl Fn(&Expr) -> bool,
) -> Option<&'a mut Expr> {
    let mut places = vec![];
    for (root, expr) in design.expressions_mut().enumerate() {
        let wanted = expr.nodes().into_iter().enumerate().filter(|(_, node)| is_wanted(node));
        places.extend(wanted.map(|(index, _)| (root, index)));
    }
    let (root, index) = random.pick(places)?;
    Some(design.expressions_mut().nth(root)?.node_mut(index))
}
