//! Verilog and SystemVerilog: modules, registers and expressions.

use std::ops::Range;

use super::{Reader, joined, port_names, slots, verilog_nets};
use crate::cores::{Language, NAME};
use crate::design::{Design, Expr, Form, Op, Register, Trigger, constant, signal};

pub fn file(design: &Design, reader: Reader) -> String {
    let mut text: String =
        design.nets.iter().map(|net| verilog_nets::submodule(design, net)).collect();
    let inner = format!("{NAME}_inner");
    let name = if design.spelling.has_wrapper { &inner } else { NAME };
    text += &header(design, name, |port| is_procedural(design, port));
    for net in design.nets.iter().filter(|net| !design.is_output(&net.name)) {
        let kind = kind(design, is_procedural(design, &net.name));
        text += &format!("  {kind} {}{};\n", range(net.value.width), net.name);
    }
    for register in design.registers.iter().filter(|held| !design.is_output(&held.name)) {
        let initial = register.initial.map(|value| expr(&constant(register.width, value)));
        let initial = initial.map_or(String::new(), |value| format!(" = {value}"));
        let (kind, range) = (kind(design, true), range(register.width));
        text += &format!("  {kind} {range}{}{initial};\n", register.name);
    }
    text += &design.functions;
    text.extend(design.nets.iter().map(|net| verilog_nets::statement(design, net)));
    for (register, slot) in design.registers.iter().zip(slots(design, reader)) {
        text += &process(design, register, slot);
    }
    text += "endmodule\n";
    if design.spelling.has_wrapper {
        let ports = joined(port_names(design).map(|port| format!(".{port}({port})")), ", ");
        text += &header(design, NAME, |_| false);
        text += &format!("  {inner} inner ({ports});\nendmodule\n");
    }
    text
}

/// The head of a process that the bench can load and stop. The process's own body follows it.
pub fn bench_guard(list: &str, name: &str, slot: &Range<usize>, at_power_up: &str) -> String {
    format!(
        "  always @({list} or posedge bench.loading or posedge bench.waking)
    if (bench.loading === 1'b1) {name} <= bench.saved[{}:{}];
    else if (bench.waking === 1'b1) begin bench.count_run;\n{at_power_up}    end
    else if (bench.running === 1'b1) begin bench.count_run;\n",
        slot.start,
        slot.end - 1
    )
}

fn is_procedural(design: &Design, name: &str) -> bool {
    let net = design.nets.iter().find(|net| net.name == name);
    net.is_none_or(|net| matches!(net.form, Form::Process { .. } | Form::Case { .. }))
}

fn kind(design: &Design, is_procedural: bool) -> &'static str {
    match design.language {
        Language::SystemVerilog => "logic",
        _ if is_procedural => "reg",
        _ => "wire",
    }
}

pub(super) fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

fn header(design: &Design, name: &str, is_procedural: impl Fn(&str) -> bool) -> String {
    let wire = kind(design, false);
    let mut text = format!("module {name} (\n  input {wire} clk");
    for port in &design.inputs {
        text += &format!(",\n  input {wire} {}{}", range(port.width), port.name);
    }
    for port in &design.outputs {
        let kind = kind(design, is_procedural(&port.name));
        text += &format!(",\n  output {kind} {}{}", range(port.width), port.name);
    }
    text + "\n);\n"
}

fn process(design: &Design, register: &Register, slot: Option<Range<usize>>) -> String {
    let is_delayed = design.spelling.has_delays && slot.is_none() && register.is_flip_flop();
    let operator = match register.trigger {
        Trigger::Stale { .. } => "=",
        _ if is_delayed => "<= #1",
        _ => "<=",
    };
    let arm = |condition: Option<Expr>, value: &Expr| {
        let test = condition.map_or(String::new(), |test| format!("if ({}) ", expr(&test)));
        format!("{test}{} {operator} {};\n", register.name, expr(value))
    };
    let is_at = |name: &str, level: bool| Some(signal(name, 1).inverted_if(!level));
    let cleared = register.clear.as_ref().map(|clear| {
        arm(is_at(&clear.signal, clear.level), &constant(register.width, clear.value))
    });
    let mut arms: Vec<_> = cleared.iter().cloned().collect();
    match &register.trigger {
        Trigger::Latch { clock, level } => arms.push(arm(is_at(clock, *level), &register.next())),
        _ => arms.extend(register.branches.iter().map(|it| arm(it.condition.clone(), &it.value))),
    }
    let body = format!("    {}", arms.join("    else "));

    let list = sensitivity_list(register);
    let is_system = design.language == Language::SystemVerilog;
    let head = match (slot, &register.trigger) {
        (Some(slot), Trigger::Edge { .. }) => {
            let acts = register.clear.as_ref().is_some_and(|it| it.listed_edge == Some(it.level));
            bench_guard(&list, &register.name, &slot, &cleared.filter(|_| acts).unwrap_or_default())
        }
        (Some(slot), _) => bench_guard(&list, &register.name, &slot, &body),
        (None, Trigger::Edge { .. }) if is_system => format!("  always_ff @({list}) begin\n"),
        (None, Trigger::Latch { .. }) if is_system => "  always_latch begin\n".into(),
        (None, _) => format!("  always @({list}) begin\n"),
    };
    format!("{head}{body}  end\n")
}

fn sensitivity_list(register: &Register) -> String {
    let Trigger::Edge { clock, level } = &register.trigger else {
        return joined(register.sensitivity(), " or ");
    };
    let edge = |name: &str, level| format!("{} {name}", if level { "posedge" } else { "negedge" });
    let clear = register.clear.iter().filter_map(|it| Some(edge(&it.signal, it.listed_edge?)));
    joined([edge(clock, *level)].into_iter().chain(clear), " or ")
}

pub(super) fn expr(value: &Expr) -> String {
    let args: Vec<_> = value.args.iter().map(expr).collect();
    let infix = |operator: &str| format!("({})", args.join(operator));
    let width = value.width;
    match &value.op {
        Op::Constant(bits) => format!("{width}'b{bits:0width$b}"),
        Op::Undefined(digit) => format!("{width}'b{digit}"),
        Op::Signal(name) => name.clone(),
        Op::Slice(name, low) if width == 1 => format!("{name}[{low}]"),
        Op::Slice(name, low) => format!("{name}[{}:{low}]", low + width - 1),
        Op::Not => format!("(~{})", args[0]),
        Op::And => infix(" & "),
        Op::Or => infix(" | "),
        Op::Xor => infix(" ^ "),
        Op::Add => infix(" + "),
        Op::Equal => infix(" == "),
        Op::Mux => format!("({} ? {} : {})", args[0], args[1], args[2]),
        Op::Concat => format!("{{{}}}", args.join(", ")),
        Op::Call(name) => format!("{name}{}", infix(", ")),
    }
}
