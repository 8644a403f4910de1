//! VHDL-93: entities, registers and expressions.

use std::ops::Range;

use super::{Reader, joined, port_names, slots, vhdl_nets};
use crate::cores::NAME;
use crate::design::{Design, Expr, Op, Register, Trigger, constant, signal};

const LIBRARIES: &str = "library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;\n";

/// Stands before an entity whose registers the bench loads.
pub const USE_BENCH: &str = "use work.bench_controls.all;\n";

pub fn file(design: &Design, reader: Reader) -> String {
    let mut body: String =
        design.nets.iter().map(|net| vhdl_nets::statement(design, net)).collect();
    for (register, slot) in design.registers.iter().zip(slots(design, reader)) {
        body += &process(design, register, slot);
    }

    let mut declarations = design.functions.clone();
    for net in design.nets.iter().filter(|net| !design.is_output(&net.name)) {
        declarations += &format!("  signal {} : {};\n", net.name, type_of(net.value.width));
    }
    for register in &design.registers {
        let initial = register.initial.map(|value| expr(&constant(register.width, value)));
        let initial = initial.map_or(String::new(), |value| format!(" := {value}"));
        let kind = type_of(register.width);
        declarations += &format!("  signal {} : {kind}{initial};\n", register.name);
    }
    declarations.extend(design.nets.iter().map(|net| vhdl_nets::declaration(design, net)));

    let mut text: String =
        design.nets.iter().map(|net| vhdl_nets::submodule(design, net)).collect();
    if reader != Reader::Verifier {
        text += USE_BENCH;
    }
    let inner = format!("{NAME}_inner");
    let name = if design.spelling.has_wrapper { &inner } else { NAME };
    text += &unit(name, &ports(design), &declarations, &body);
    if design.spelling.has_wrapper {
        let map = joined(port_names(design).map(|port| format!("{port} => {port}")), ", ");
        let instance = format!("  inner : entity work.{inner} port map ({map});\n");
        text += &unit(NAME, &ports(design), "", &instance);
    }
    text
}

/// An entity and its architecture, with the helpers that they call.
pub(super) fn unit(name: &str, ports: &str, declarations: &str, body: &str) -> String {
    let calls = |helper: &str| declarations.contains(helper) || body.contains(helper);
    let mut helpers = String::new();
    if calls("high_if(") {
        helpers += "  function high_if (test : boolean) return std_logic is
  begin\n    if test then return '1'; else return '0'; end if;\n  end function;\n";
    }
    for kind in ["std_logic", "std_logic_vector"].into_iter().filter(|_| calls("pick(")) {
        helpers += &format!(
            "  function pick (test : std_logic; a, b : {kind}) return {kind} is
  begin\n    if test = '1' then return a; else return b; end if;\n  end function;\n"
        );
    }
    format!(
        "{LIBRARIES}entity {name} is\n  port (\n    {ports}\n  );\nend entity;
architecture rtl of {name} is\n{helpers}{declarations}begin\n{body}end architecture;\n"
    )
}

/// The head of a process that the bench can load and stop. The process's own body follows it,
/// and then an `end if`.
pub fn bench_guard(list: &str, name: &str, slot: &Range<usize>, at_power_up: &str) -> String {
    let slot = bench_slot(slot);
    format!(
        "  bench_seen{slot} <= {name};\n  process ({list}, bench_strobe)\n  begin
    if bench_loading then {name} <= bench_saved{slot};
    elsif bench_waking then\n{at_power_up}    elsif bench_running then\n"
    )
}

pub fn bench_slot(slot: &Range<usize>) -> String {
    match slot.len() {
        1 => format!("({})", slot.start),
        _ => format!("({} to {})", slot.start, slot.end - 1),
    }
}

pub(super) fn type_of(width: usize) -> String {
    match width {
        1 => "std_logic".into(),
        _ => format!("std_logic_vector({} downto 0)", width - 1),
    }
}

fn ports(design: &Design) -> String {
    let inputs = design.inputs.iter().map(|port| (port.name.as_str(), "in", port.width));
    let outputs = design.outputs.iter().map(|port| (port.name.as_str(), "out", port.width));
    let ports = [("clk", "in", 1)].into_iter().chain(inputs).chain(outputs);
    let lines = ports.map(|(name, mode, width)| {
        let is_upper = design.spelling.has_upper_case_ports;
        let name = if is_upper { name.to_uppercase() } else { name.into() };
        format!("{name} : {mode} {}", type_of(width))
    });
    joined(lines, ";\n    ")
}

/// An `if` chain of statements. Only the last may lack a test.
fn chain(arms: &[(Option<String>, String)]) -> String {
    let mut text = String::new();
    for (index, (test, statement)) in arms.iter().enumerate() {
        text += &match (index, test) {
            (0, None) => return statement.clone(),
            (0, Some(test)) => format!("    if {test} then\n{statement}"),
            (_, Some(test)) => format!("    elsif {test} then\n{statement}"),
            (_, None) => format!("    else\n{statement}"),
        };
    }
    if arms.is_empty() { text } else { text + "    end if;\n" }
}

fn process(design: &Design, register: &Register, slot: Option<Range<usize>>) -> String {
    let is_delayed = design.spelling.has_delays && slot.is_none() && register.is_flip_flop();
    let delay = if is_delayed { " after 1 ns" } else { "" };
    let assign = |value: &Expr| format!("      {} <= {}{delay};\n", register.name, expr(value));
    let is_at = |value: &Expr, level: bool| format!("{} = '{}'", expr(value), u8::from(level));
    let branches = register.branches.iter().map(|branch| {
        (branch.condition.as_ref().map(|test| is_at(test, true)), assign(&branch.value))
    });
    let clocked = match &register.trigger {
        Trigger::Edge { clock, level: true } => Some(format!("rising_edge({clock})")),
        Trigger::Edge { clock, level: false } => Some(format!("falling_edge({clock})")),
        Trigger::Latch { clock, level } => Some(is_at(&signal(clock, 1), *level)),
        Trigger::Stale { .. } => None,
    };
    let cleared = register.clear.iter().map(|clear| {
        let test = is_at(&signal(&clear.signal, 1), clear.level);
        (Some(test), assign(&constant(register.width, clear.value)))
    });
    let mut arms: Vec<_> = cleared.collect();
    let only_cleared = chain(&arms);
    arms.push((clocked, chain(&branches.collect::<Vec<_>>())));
    let (list, body) = (joined(register.sensitivity(), ", "), chain(&arms));
    match slot {
        None => format!("  process ({list})\n  begin\n{body}  end process;\n"),
        Some(slot) => {
            let at_power_up = if register.is_flip_flop() { &only_cleared } else { &body };
            let guard = bench_guard(&list, &register.name, &slot, at_power_up);
            format!("{guard}{body}    end if;\n  end process;\n")
        }
    }
}

pub(super) fn expr(value: &Expr) -> String {
    let args: Vec<_> = value.args.iter().map(expr).collect();
    let infix = |operator: &str| format!("({})", args.join(operator));
    let width = value.width;
    let literal = |digits: String| match width {
        1 => format!("std_logic'('{digits}')"),
        _ => format!("std_logic_vector'(\"{digits}\")"),
    };
    match &value.op {
        Op::Constant(bits) => literal(format!("{bits:0width$b}")),
        Op::Undefined(digit) => literal(digit.to_uppercase().to_string().repeat(width)),
        Op::Signal(name) => name.clone(),
        Op::Slice(name, low) if width == 1 => format!("{name}({low})"),
        Op::Slice(name, low) => format!("{name}({} downto {low})", low + width - 1),
        Op::Not => format!("(not {})", args[0]),
        Op::And => infix(" and "),
        Op::Or => infix(" or "),
        Op::Xor => infix(" xor "),
        Op::Add => format!("std_logic_vector(unsigned({}) + unsigned({}))", args[0], args[1]),
        Op::Equal => format!("high_if{}", infix(" = ")),
        Op::Mux => format!("pick{}", infix(", ")),
        Op::Concat => format!("std_logic_vector'{}", infix(" & ")),
        Op::Call(name) => format!("{name}{}", infix(", ")),
    }
}
