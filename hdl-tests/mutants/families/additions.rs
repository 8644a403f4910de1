//! Flip-flops beside the core that spoil it late, rarely or never.

use super::faults::{flip_when, rare_condition, sabotage};
use crate::design::{Design, Op, Register, Trigger, concat, constant, mux, signal};
use crate::random::Random;

/// Adds registers that all start at `value` in one way, and says which.
fn add_started(
    design: &mut Design,
    registers: Vec<Register>,
    value: u64,
    random: &mut Random,
) -> String {
    let (has_reset, has_initial) = (random.percent(65), random.percent(45));
    for mut register in registers {
        register.initial = has_initial.then_some(value);
        let register = if has_reset { design.with_reset(register, value) } else { register };
        design.add_register(register);
    }
    format!("(reset: {has_reset}, initial value: {has_initial})")
}

pub fn age_counter(design: &mut Design, random: &mut Random) -> Option<String> {
    let width = random.one_of(&[3, 4, 5, 7, 9, 12]);
    let (age, en) = (signal("age", width), design.signal("en"));
    let next = match random.below(3) {
        0 => age.plus(1),
        1 => mux(en, age.plus(1), age.clone()),
        _ => mux(en, age.plus(1), constant(width, 0)),
    };
    let fatal = random.bits(width) | 1 << (width - 1);
    let start = add_started(design, vec![Register::new("age", next)], 0, random);
    Some(format!("a counter {start} {} at {fatal}", sabotage(design, &age.equals(fatal), random)))
}

/// The fatal value is out of reach only by an invariant of the counter.
pub fn bounded_counter(design: &mut Design, random: &mut Random) -> Option<String> {
    let width = random.one_of(&[2, 3, 3, 4]);
    let (count, en) = (signal("count", width), design.signal("en"));
    let last = 1 + random.below((1 << width) - 2) as u64;
    let beyond = count.equals(last + 1 + random.below((1 << width) - 1 - last as usize) as u64);
    let at_last = |then| mux(count.equals(last), then, count.plus(1));
    let rotated = concat(vec![count.slice(0, width - 1), count.bit(width - 1)]);
    let kind = random.one_of(&["wrapping", "saturating", "even", "one-hot", "twinned"]);
    let (next, fatal) = match kind {
        "wrapping" => (at_last(constant(width, 0)), beyond),
        "saturating" => (at_last(count.clone()), beyond),
        "even" => (count.plus(2), count.equals(random.bits(width) | 1)),
        "one-hot" => (rotated, count.equals(random.one_of(&[0, 3]))),
        _ => (count.plus(1), !count.clone().binary(Op::Equal, signal("twin", width))),
    };
    let mut registers = vec![Register::new("count", mux(en.clone(), next, count))];
    if kind == "twinned" {
        let twin = signal("twin", width);
        registers.push(Register::new("twin", mux(en, twin.plus(1), twin)));
    }
    let start = add_started(design, registers, u64::from(kind == "one-hot"), random);
    let harm = sabotage(design, &fatal, random);
    Some(format!("a {kind} counter {start} {harm} at a value that it should not reach"))
}

pub fn sticky_flag(design: &mut Design, random: &mut Random) -> Option<String> {
    let (flag, is_low) = (signal("flag", 1), random.percent(30));
    let is_set = flag.inverted_if(is_low);
    let next = (is_set.clone() | rare_condition(design, random)).inverted_if(is_low);
    let start = add_started(design, vec![Register::new("flag", next)], is_low.into(), random);
    Some(format!("a flag {start} that one state sets {}", sabotage(design, &is_set, random)))
}

pub fn delayed_fault(design: &mut Design, random: &mut Random) -> Option<String> {
    let depth = 1 + random.below(3);
    let mut carried = rare_condition(design, random);
    let mut stages = vec![];
    for index in 0..depth {
        let stage = Register::new(&format!("fuse_{index}"), carried);
        carried = stage.output();
        if random.percent(40) {
            carried = carried & design.signal("en").inverted_if(random.percent(50));
        }
        stages.push(stage);
    }
    let start = add_started(design, stages, 0, random);
    let harm = sabotage(design, &carried, random);
    Some(format!("one state {harm} through {depth} flip-flops {start}"))
}

/// Faults that stay hidden if inputs change once a clock, and always in the same phase.
pub fn between_edges(design: &mut Design, random: &mut Random) -> Option<String> {
    let name = random.pick(design.inputs.iter().filter(|port| port.width == 1))?.name.clone();
    let (input, clock) = (design.signal(&name), design.signal("clk"));
    let level = random.percent(50);
    let (when, condition) = match random.below(4) {
        0 => ("in one phase of the clock".into(), clock.inverted_if(level)),
        1 => {
            let sample = Register::new("sample", input.clone()).on(Trigger::edge(level));
            let moved = design.add_register(sample) ^ input;
            (format!("if {name} has moved in this phase"), moved & clock.inverted_if(!level))
        }
        2 => {
            // An open latch follows its input, so this is never true.
            let sample = Register::new("sample", input.clone()).on(Trigger::latch(level));
            let moved = design.add_register(sample) ^ input;
            (format!("if an open latch differs from {name}"), moved & clock.inverted_if(!level))
        }
        _ => {
            let trigger = Trigger::Edge { clock: name.clone(), level };
            let mut edges = Register::new("edges", signal("edges", 2).plus(1)).on(trigger);
            edges.initial = Some(0);
            (format!("after three edges of {name}"), design.add_register(edges).equals(3))
        }
    };
    let condition = condition & rare_condition(design, random);
    // A flip-flop that read the clock as data would race with it.
    flip_when(&mut design.net_mut("state").value, &condition, random);
    Some(format!("a bit of state flips in one state {when}"))
}
