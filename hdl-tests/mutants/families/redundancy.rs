//! Further registers that hold what the state already says.

use super::faults::{any_output, flip_when, rare_condition, sabotage};
use crate::design::{Design, Expr, Op, Register, STATE, Trigger, constant, mux, signal};
use crate::random::Random;

/// Makes `expressions` read `source` in place of the state, through copies of the nets between.
fn redirect<'a>(
    design: &mut Design,
    expressions: impl IntoIterator<Item = &'a mut Expr>,
    source: &Expr,
) {
    let mut expressions: Vec<_> = expressions.into_iter().collect();
    let cone = design.cone(expressions.iter().flat_map(|expr| expr.reads()).collect(), |_| false);
    let is_copied = |name: &String| name != STATE && cone.contains(name);
    let mut nets: Vec<_> = design.nets.iter().filter(|it| is_copied(&it.name)).cloned().collect();
    let mut swaps = vec![(STATE.to_string(), source.clone())];
    for net in &mut nets {
        let copy = format!("{}_of_{}", net.name, source.name().unwrap());
        let read = signal(&copy, net.value.width);
        swaps.push((std::mem::replace(&mut net.name, copy), read));
    }
    for (name, replacement) in &swaps {
        expressions.iter_mut().for_each(|expr| expr.substitute(name, replacement));
        nets.iter_mut().for_each(|net| net.value.substitute(name, replacement));
    }
    design.nets.extend(nets);
}

/// A register like `original`. With `has_own_logic` it steps from its own value.
fn replica(design: &mut Design, original: &Register, name: &str, has_own_logic: bool) -> Register {
    let mut replica = Register { name: name.into(), ..original.clone() };
    if has_own_logic {
        let output = replica.output();
        redirect(design, replica.expressions_mut(), &output);
    } else {
        replica.branches = Register::new(name, original.next()).branches;
    }
    replica
}

pub fn copy(design: &mut Design, random: &mut Random) -> Option<String> {
    let (has_own_logic, is_inverted) = (random.percent(50), random.percent(40));
    let original = design.registers[0].clone();
    let mut copy = replica(design, &original, "copy", has_own_logic);
    if is_inverted {
        copy.name = "copy_n".into();
        copy.branches.iter_mut().for_each(|branch| branch.value = !branch.value.clone());
        copy.map_start_values(|value| !value);
        design.add_net("copy", !copy.output());
    }
    let is_unstarted = random.percent(15);
    if is_unstarted {
        (copy.initial, copy.clear) = (None, None);
    }
    design.add_register(copy);
    let copy = design.signal("copy");
    let role = if random.percent(50) {
        design.net_mut("state").value = copy;
        "drives state".into()
    } else {
        let differs = !copy.binary(Op::Equal, original.output());
        format!("{} if it differs", sabotage(design, &differs, random))
    };
    Some(format!(
        "a copy (own logic: {has_own_logic}, inverted: {is_inverted}, \
         no start value: {is_unstarted}) {role}"
    ))
}

pub fn parity(design: &mut Design, random: &mut Random) -> Option<String> {
    let is_odd = random.percent(50);
    let parity_of = |word: &Expr| {
        (1..word.width).fold(word.bit(0), |sum, bit| sum ^ word.bit(bit)).inverted_if(is_odd)
    };
    let original = design.registers[0].clone();
    let next = design.add_net("upcoming", original.next());
    let mut parity = Register::new("parity", parity_of(&next));
    (parity.initial, parity.clear) = (original.initial, original.clear.clone());
    parity.map_start_values(|value| u64::from(value.count_ones() % 2) ^ u64::from(is_odd));
    let error = design.add_register(parity) ^ parity_of(&original.output());
    Some(format!("a parity error {}", sabotage(design, &error, random)))
}

pub fn triple(design: &mut Design, random: &mut Random) -> Option<String> {
    let (is_voted, faulty) = (random.percent(50), random.one_of(&[0, 0, 1, 1, 2]));
    let original = design.registers[0].clone();
    let (mut condition, first_faulty) = (rare_condition(design, random), random.below(3));
    let fault_seed = random.bits(64);
    design.registers.clear();
    let [a, b, c] = [0, 1, 2].map(|index| {
        let mut copy = replica(design, &original, &format!("copy_{index}"), !is_voted);
        if (index + first_faulty) % 3 < faulty {
            // Two faults outvote the good copy only if they hit the same bit.
            let last = copy.branches.last_mut().unwrap();
            flip_when(&mut last.value, &condition, &mut Random(fault_seed));
            if random.percent(30) {
                condition = !condition.clone();
            }
        }
        design.add_register(copy)
    });
    design.add_net(STATE, (a.clone() & b.clone()) | (a & c.clone()) | (b & c));
    Some(format!("three copies and a vote (fed back: {is_voted}), with a fault in {faulty}"))
}

/// Works out an output or the step a clock ahead.
pub fn look_ahead(design: &mut Design, random: &mut Random) -> Option<String> {
    let name = if random.percent(50) { "step".into() } else { any_output(design, random) };
    let (original, is_late) = (design.registers[0].clone(), random.percent(20));
    let direct = design.net_mut(&name).value.clone();
    let mut early = direct.clone();
    if !is_late {
        let next = design.add_net("upcoming", original.next());
        redirect(design, [&mut early], &next);
    }
    let ahead = design.add_register(Register::new("ahead", early));
    let is_guarded = random.percent(70);
    design.net_mut(&name).value = if is_guarded {
        let primed = design.with_reset(Register::new("primed", constant(1, 1)), 0);
        mux(design.add_register(primed), ahead, direct)
    } else {
        ahead
    };
    Some(format!("{name} is registered (late: {is_late}, bypassed after reset: {is_guarded})"))
}

pub fn shadow(design: &mut Design, random: &mut Random) -> Option<String> {
    let mut original = design.registers[0].clone();
    let mut shadow = Register::new("shadow", original.output()).on(Trigger::edge(false));
    let is_started = random.percent(80);
    if is_started {
        (shadow.initial, shadow.clear) = (original.initial, original.clear.clone());
    }
    let shadow = design.add_register(shadow);
    let role = random.one_of(&["state", "state while the clock is low", "the logic", "the logic"]);
    match role {
        "state" => design.net_mut("state").value = shadow,
        "the logic" => {
            redirect(design, original.expressions_mut(), &shadow);
            design.registers[0] = original;
        }
        _ => design.net_mut("state").value = mux(design.signal("clk"), original.output(), shadow),
    }
    Some(format!("a copy on the falling edge (start value: {is_started}) drives {role}"))
}
