//! The same design, written another way.

use crate::cores::Language;
use crate::design::{Design, Form, Op, Trigger, signal};
use crate::random::Random;

pub fn construct(design: &mut Design, random: &mut Random) -> Option<String> {
    let mut changes = vec![];
    for index in 0..design.nets.len() {
        let net = &design.nets[index];
        // A process that reads nothing never runs.
        let Some(selector) = random.pick(net.value.reads()) else { continue };
        let has_calls = net.value.nodes().iter().any(|node| matches!(node.op, Op::Call(_)));
        let form = match random.below(7) {
            0 | 1 => Form::Process { is_list_written: random.percent(50) },
            2 if design.signal(&selector).width <= 4 => Form::Case { selector },
            3 => Form::Function,
            4 if net.value.width > 1 => Form::GenerateLoop,
            5 if !has_calls => Form::Submodule,
            _ => continue,
        };
        changes.push(format!("{} as {form:?}", net.name));
        design.nets[index].form = form;
    }
    (!changes.is_empty()).then(|| changes.join(", "))
}

pub fn respell(design: &mut Design, random: &mut Random) -> Option<String> {
    let is_vhdl = design.language == Language::Vhdl;
    design.spelling.has_delays = random.percent(45);
    design.spelling.has_wrapper = random.percent(40);
    design.spelling.has_upper_case_ports = is_vhdl && random.percent(50);
    let is_renamed = random.percent(40);
    if is_renamed {
        rename_signals(design);
    }
    let changes = [
        (design.spelling.has_delays, "delays on the flip-flops"),
        (design.spelling.has_wrapper, "a wrapper"),
        (design.spelling.has_upper_case_ports, "upper-case ports"),
        (is_renamed, "renamed signals"),
    ];
    let made: Vec<_> = changes.iter().filter(|change| change.0).map(|change| change.1).collect();
    (!made.is_empty()).then(|| made.join(", "))
}

fn rename_signals(design: &mut Design) {
    let nets = design.nets.iter().map(|net| &net.name).filter(|name| !design.is_output(name));
    let names: Vec<_> = nets.chain(design.registers.iter().map(|it| &it.name)).cloned().collect();
    for (index, old) in names.iter().enumerate() {
        let new = format!("w{index}");
        let read = signal(&new, design.signal(old).width);
        design.expressions_mut().for_each(|expr| expr.substitute(old, &read));
        let mut mentions = vec![];
        for net in &mut design.nets {
            mentions.push(&mut net.name);
            if let Form::Case { selector } = &mut net.form {
                mentions.push(selector);
            }
        }
        for register in &mut design.registers {
            let (Trigger::Edge { clock: name, .. }
            | Trigger::Latch { clock: name, .. }
            | Trigger::Stale { omitted: name }) = &mut register.trigger;
            mentions.extend([name, &mut register.name]);
            mentions.extend(register.clear.as_mut().map(|clear| &mut clear.signal));
        }
        mentions.into_iter().filter(|name| *name == old).for_each(|name| name.clone_from(&new));
    }
}
