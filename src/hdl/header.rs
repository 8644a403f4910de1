//! The comment at the top of a generated core: what a reviewer needs to sign it off.

use super::layout::{COLUMNS, wrap};
use crate::algebra::Verdict;
use crate::analysis::period_text;
use crate::ca::Boundary;
use crate::files::STAMP;

use crate::spec::{Design, Flag, port};
use crate::text::{PolyFormat, joined, spell_polynomial};

/// The width of the text, after a comment marker and a space.
const TEXT_COLUMNS: usize = COLUMNS - 3;
const LABEL_COLUMNS: usize = 12;

/// The whole comment, each line starting with `marker`. No line starts with the user's name,
/// which a tool could take for a pragma.
pub fn header(design: &Design, marker: &str) -> String {
    let mut text = vec![
        format!("Core {}: a {}-cell cellular automaton", design.name, design.automaton().width()),
        format!("{STAMP}. Use it freely: no licence or notice is required."),
        String::new(),
    ];
    for (label, value) in facts(design) {
        let label = format!("{label:<LABEL_COLUMNS$}");
        text.push(wrap(&value, TEXT_COLUMNS, &label, &" ".repeat(LABEL_COLUMNS)));
    }
    text.extend([String::new(), "Ports".to_owned()]);
    for port in design.ports() {
        text.push(wrap(
            &port.purpose,
            TEXT_COLUMNS,
            &format!("  {:<10}", port.name),
            &" ".repeat(LABEL_COLUMNS),
        ));
    }
    let controls = [design.reset.port().unwrap_or(""), port::LOAD, port::SHIFT, port::ENABLE];
    let ports = design.ports().into_iter().map(|port| port.name);
    text.push(format!(
        "Priority    {}",
        joined(ports.filter(|name| controls.contains(name)), ", then ")
    ));
    text.extend([String::new(), "To make this file again:".to_owned(), command(design)]);
    let lines = text.join("\n");
    joined(lines.lines().map(|line| format!("{marker} {line}").trim_end().to_owned()), "\n")
}

fn facts(design: &Design) -> Vec<(&'static str, String)> {
    let automaton = design.automaton();
    let mut facts = Vec::new();
    if let Some(p) = design.analysis.polynomial() {
        let text = match p.to_string() {
            text if text.len() <= TEXT_COLUMNS - LABEL_COLUMNS => text,
            text if p.weight() <= 64 => text.replace('+', " + "),
            _ => spell_polynomial(p, PolyFormat::Hex).unwrap_or_default(),
        };
        facts.push(("Polynomial", text));
    }
    facts.push(match automaton.hybrid_mask() {
        Some(mask) => {
            ("Rules", format!("{}\ncell 0 first; 1 is rule 150, 0 is rule 90", mask.bit_string()))
        }
        None => ("Rules", format!("{}\ncell 0 first", joined(automaton.rules(), ", "))),
    });
    let boundary = match automaton.boundary() {
        Boundary::Null => "null: the end cells see 0",
        Boundary::Intermediate => "intermediate: each end cell also sees the cell two places in",
        Boundary::Periodic => "periodic: the end cells see each other",
    };
    facts.push(("Boundary", boundary.to_owned()));
    if !automaton.injections().is_empty() {
        facts.push(("Injected", joined(automaton.injections(), ", ")));
    }
    facts.push(("Period", period(design)));
    facts.push(("Lock-up", lockup(design)));
    let power_up =
        if design.reset.port().is_none() { ", the power-up value; there is no reset" } else { "" };
    facts.push(("Seed", format!("{}{power_up}", design.seed)));
    facts
}

fn period(design: &Design) -> String {
    let reason = &design.reason;
    let period =
        design.orbit.as_ref().map_or("unknown".to_owned(), |orbit| period_text(&orbit.period));
    let mut text = match design.maximal {
        Verdict::Yes => format!("{period}, maximal: {reason}"),
        Verdict::No => format!("{period} from the seed, NOT MAXIMAL: {reason}"),
        Verdict::Unknown => format!("NOT ESTABLISHED: {reason}"),
    };
    if design.programmable {
        text += &format!(
            "\nThis holds only while `rule` is {}.",
            design.automaton().self_reading_cells()
        );
    }
    text
}

fn lockup(design: &Design) -> String {
    let fixed = design.analysis.fixed_points();
    match fixed.first.as_slice() {
        [] if design.automaton().spliced().is_some() => {
            "none: it is spliced into the cycle".to_owned()
        }
        [] => "none".to_owned(),
        [only] if design.recover.is_some() => format!("{only}, which the next step leaves"),
        [only] => format!("{only}, which no step leaves"),
        [first, ..] => format!("{} states that no step leaves, such as {first}", fixed.count),
    }
}

/// The flags if each fits a line, and otherwise the spec that is written beside the core.
fn command(design: &Design) -> String {
    const ROOM: usize = TEXT_COLUMNS - " \\".len();
    let from_spec = format!("  mlca gen {}.toml", design.name);
    let mut lines = vec!["  mlca gen".to_owned()];
    for setting in design.settings() {
        let flag = format!("--{}", setting.key.replace('_', "-"));
        let argument = match setting.flag {
            Flag::Default => continue,
            Flag::FileOnly => return from_spec,
            Flag::Switch => flag,
            Flag::Value(value) if value.contains(['&', '^', '(']) => format!("{flag} '{value}'"),
            Flag::Value(value) => format!("{flag} {value}"),
        };
        match lines.last_mut() {
            _ if 4 + argument.len() > ROOM => return from_spec,
            Some(line) if line.len() + 1 + argument.len() <= ROOM => {
                *line += &format!(" {argument}")
            }
            _ => lines.push(format!("    {argument}")),
        }
    }
    lines.join(" \\\n")
}
