//! Changed resets and sensitivity lists.

use crate::cores::Language;
use crate::design::{Branch, Design, Op, Register, STATE, Trigger, constant, mux, signal};
use crate::random::Random;

/// Moves an asynchronous reset under the clock, and returns its value.
fn make_synchronous(register: &mut Register) -> Option<u64> {
    let clear = register.clear.take().filter(|_| register.is_flip_flop())?;
    let condition = Some(signal(&clear.signal, 1).inverted_if(!clear.level));
    register.branches.insert(0, Branch { condition, value: constant(register.width, clear.value) });
    Some(clear.value)
}

pub fn reset_edge(design: &mut Design, random: &mut Random) -> Option<String> {
    let (reset, has_edges) = (design.reset.clone()?, design.language != Language::Vhdl);
    let register = random.pick(design.registers.iter_mut().filter(|it| it.is_flip_flop()))?;
    let change = if let Some(clear) = &mut register.clear {
        let is_inverted = has_edges && random.percent(40);
        clear.listed_edge = is_inverted.then_some(!clear.level);
        if is_inverted { "inverted" } else { "dropped" }
    } else {
        let first = register.branches.remove(0);
        let Op::Constant(value) = first.value.op else { return None };
        first.condition.filter(|condition| *condition == reset.asserted())?;
        register.clear = Some(reset.clear_to(value));
        "added"
    };
    Some(format!("the reset edge of {} is {change}", register.name))
}

pub fn faked_reset(design: &mut Design, random: &mut Random) -> Option<String> {
    let reset = design.reset.clone()?;
    let register = design.registers.iter_mut().find(|register| register.name == STATE)?;
    let seed = make_synchronous(register)?;
    register.name = "held".into();
    let held = register.output();
    let is_remembered = random.percent(50);
    let shows_seed = if is_remembered {
        // The next edge must store the state even if no branch is taken.
        if register.branches.last()?.condition.is_some() {
            register.branches.push(Branch { condition: None, value: signal(STATE, held.width) });
        }
        design.add_register(design.with_reset(Register::new("was_reset", constant(1, 0)), 1))
    } else {
        reset.asserted()
    };
    design.add_net(STATE, mux(shows_seed, constant(held.width, seed), held));
    Some(format!("a multiplexer shows the seed (reset remembered until a clock: {is_remembered})"))
}

/// None of these can glitch in a way that changes what the core does.
pub fn reset_from_logic(design: &mut Design, random: &mut Random) -> Option<String> {
    let reset = design.reset.clone().filter(|reset| reset.is_async)?;
    let (asserted, en) = (reset.asserted(), design.signal("en"));
    let (source, active) = match random.below(6) {
        0 => ("the port", asserted),
        1 => ("the port, with a redundant term", asserted.clone() | (asserted & en)),
        2 => ("the port, while en is high", asserted & en),
        3 => {
            let late = design.add_register(Register::new("reset_late", asserted.clone()));
            ("the port and a flip-flop that stretches it", asserted | late)
        }
        4 => {
            let chain = design.with_reset(Register::new("reset_synced", constant(1, 0)), 1);
            ("a synchronizer", design.add_register(chain))
        }
        _ if design.is_flip_flop(STATE) => {
            let is_locked = design.signal(STATE).equals(design.lockup_state);
            ("the port or the lock-up state", asserted | is_locked)
        }
        _ => return None,
    };
    let level = random.percent(50);
    design.add_net("inner_reset", active.inverted_if(!level));
    let registers = design.registers.iter_mut().filter(|it| it.name != "reset_synced");
    for clear in registers.filter_map(|register| register.clear.as_mut()) {
        (clear.signal, clear.level, clear.listed_edge) = ("inner_reset".into(), level, Some(level));
    }
    Some(format!("the asynchronous reset comes through logic from {source}"))
}

pub fn incomplete_list(design: &mut Design, random: &mut Random) -> Option<String> {
    // A net changes later than what drives it, so a process that read one would race with it.
    let is_source = |name: &String| design.is_input(name) || design.is_flip_flop(name);
    let nets = design.nets.iter().filter(|net| net.value.reads().iter().all(is_source));
    let net = random.pick(nets)?.clone();
    let mut value = net.value;
    if value.reads().len() < 2 {
        let en = design.signal("en").repeated(value.width);
        value = value ^ en.clone() ^ en;
    }
    let omitted = random.pick(value.reads()).filter(|_| value.reads().len() > 1)?;
    let description = format!("the process for {} does not list {omitted}", net.name);
    let stale = design.add_register(Register::new("stale", value).on(Trigger::Stale { omitted }));
    design.net_mut(&net.name).value = stale;
    Some(description)
}
