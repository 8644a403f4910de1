//! Other ways to hold the state.

use crate::design::{
    Branch, Design, Register, STATE, Trigger, concat, constant, from_bits, signal,
};
use crate::random::Random;

pub fn recode(design: &mut Design, random: &mut Random) -> Option<String> {
    let original = design.registers.remove(0);
    let width = original.width;
    let (next, coded) = (design.add_net("upcoming", original.next()), signal("coded", width));
    let (is_gray, mask) = (random.percent(40), random.bits(width) | 1 << random.below(width));
    let (encoded, decoded) = if is_gray {
        let shifted = concat(vec![constant(1, 0), next.slice(1, width - 1)]);
        let bit = |low| (low + 1..width).fold(coded.bit(low), |sum, above| sum ^ coded.bit(above));
        (next ^ shifted, from_bits(width, bit))
    } else {
        (next ^ constant(width, mask), coded ^ constant(width, mask))
    };
    let mut register = Register::new("coded", encoded);
    (register.initial, register.clear) = (original.initial, original.clear);
    let is_start_coded = random.percent(85);
    if is_start_coded {
        register.map_start_values(|value| value ^ if is_gray { value >> 1 } else { mask });
    }
    design.add_register(register);
    design.add_net(STATE, decoded);
    let code = if is_gray { "in Gray code" } else { "with inverted bits" };
    Some(format!("the state is held {code} (start value too: {is_start_coded})"))
}

pub fn split(design: &mut Design, random: &mut Random) -> Option<String> {
    let original = design.registers.remove(0);
    let next = design.add_net("upcoming", original.next());
    let odd_one = random.below(original.width);
    let oddity = random.one_of(&["nothing odd", "no start value", "the falling edge"]);
    let state = from_bits(original.width, |index| {
        let mut cell = Register::new(&format!("cell_{index}"), next.bit(index));
        if index != odd_one || oddity != "no start value" {
            (cell.initial, cell.clear) = (original.initial, original.clear.clone());
            cell.map_start_values(|value| value >> index & 1);
        }
        design
            .add_register(cell.on(Trigger::edge(index != odd_one || oddity != "the falling edge")))
    });
    design.add_net(STATE, state);
    Some(format!("a process for each bit, and bit {odd_one} has {oddity}"))
}

pub fn latch_pair(design: &mut Design, random: &mut Random) -> Option<String> {
    let original = design.registers.remove(0);
    let slave_level = random.percent(90);
    let mut master = Register::new("master", original.next()).on(Trigger::latch(!slave_level));
    let mut slave = Register::new(STATE, master.output()).on(Trigger::latch(slave_level));
    let cleared = random.one_of(&["both", "both", "both", "the master", "the slave"]);
    master.clear = original.clear.clone().filter(|_| cleared != "the slave");
    slave.clear = original.clear.filter(|_| cleared != "the master");
    slave.initial = original.initial;
    design.registers.extend([slave, master]);
    Some(format!(
        "two latches, the slave open at {}; an asynchronous reset clears {cleared}",
        u8::from(slave_level)
    ))
}

pub fn scan(design: &mut Design, random: &mut Random) -> Option<String> {
    let holding = Register::new("test_mode", signal("test_mode", 1));
    let tie = random.one_of(&["0", "0", "1", "a reset flip-flop", "an initial value", "nothing"]);
    let test_mode = match tie {
        "0" | "1" => design.add_net("test_mode", constant(1, u64::from(tie == "1"))),
        "a reset flip-flop" => design.add_register(design.with_reset(holding, 0)),
        "an initial value" => design.add_register(Register { initial: Some(0), ..holding }),
        _ => design.add_register(holding),
    };
    let register = &mut design.registers[0];
    let value = concat(vec![register.output().slice(0, register.width - 1), constant(1, 0)]);
    let position = random.below(register.branches.len().min(2));
    register.branches.insert(position, Branch { condition: Some(test_mode), value });
    Some(format!("branch {position} shifts a scan chain, and its enable is held by {tie}"))
}
