//! The comment at the top of a generated core: what a reviewer needs to sign it off.

use super::layout::{COLUMNS, wrap};
use crate::automaton::analysis::period_text;
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::{Automaton, Boundary};
use crate::host::files::STAMP;
use crate::math::algebra::Verdict;

use crate::design::{Design, Flag, Kind, port};
use crate::notation::{PolyFormat, joined, spell_polynomial};

/// The width of the text, after a comment marker and a space.
const TEXT_COLUMNS: usize = COLUMNS - 3;
const LABEL_COLUMNS: usize = 12;

/// The whole comment, each line starting with `marker`. No line starts with the user's name,
/// which a tool could take for a pragma.
pub fn header(design: &Design, marker: &str) -> String {
    let mut text = description(design);
    text.insert(1, format!("{STAMP}. Use it freely: no licence or notice is required."));
    text.extend([String::new(), "To make this file again:".to_owned(), command(design)]);
    commented(&text, marker)
}

pub fn embedded_header(design: &Design) -> String {
    commented(&description(design), "//")
}

fn commented(text: &[String], marker: &str) -> String {
    joined(
        text.join("\n").lines().map(|line| format!("{marker} {line}").trim_end().to_owned()),
        "\n",
    )
}

fn description(design: &Design) -> Vec<String> {
    let mut text = vec![
        wrap(&format!("Module {}: {}", design.name, title(design)), TEXT_COLUMNS, "", ""),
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
    text
}

fn title(design: &Design) -> String {
    let role = match design.kind {
        Kind::Generator => "",
        Kind::Misr => " as a multiple-input signature register",
        Kind::Sisr => " as a serial-input signature register",
        Kind::Bilbo => " as a built-in logic block observer",
        Kind::Prng => " as a random number generator",
    };
    let field = if design.subject.q() > 2 {
        format!(" over GF({})", design.subject.q())
    } else {
        String::new()
    };
    format!("{}-cell cellular automaton{field}{role}", design.subject.cells())
}

fn facts(design: &Design) -> Vec<(&'static str, String)> {
    let (subject, automaton) = (&design.subject, design.automaton());
    let mut facts = Vec::new();
    facts.extend(subject.polynomial_text().map(|text| match design.binary_polynomial() {
        _ if text.len() <= TEXT_COLUMNS - LABEL_COLUMNS => ("Polynomial", text),
        Some(p) if p.weight() > 64 => {
            ("Polynomial", spell_polynomial(p, PolyFormat::Hex).unwrap_or_default())
        }
        _ => ("Polynomial", text.replace('+', " + ")),
    }));
    let listed = subject.rule_texts().join(", ");
    facts.push(match automaton.map(Automaton::hybrid_mask) {
        Some(Some(mask)) => {
            ("Rules", format!("{}\ncell 0 first; 1 is rule 150, 0 is rule 90", mask.bit_string()))
        }
        Some(None) => ("Rules", format!("{listed}\ncell 0 first")),
        None => (
            "Rules",
            format!("{listed}\ncell 0 first; (a,d,b) means a * left + d * own + b * right"),
        ),
    });
    let boundary = match automaton.map(Automaton::boundary).unwrap_or_default() {
        Boundary::Null => "null: the end cells see 0",
        Boundary::Intermediate => "intermediate: each end cell also sees the cell two places in",
        Boundary::Periodic => "periodic: the end cells see each other",
    };
    facts.push(("Boundary", boundary.to_owned()));
    match automaton.map(Automaton::injections) {
        Some([]) => {}
        Some(injections) => facts.push(("Injected", joined(injections, ", "))),
        None => facts.push((
            "Codes",
            format!(
                "a cell loaded with a code v past {} acts as v - {}",
                subject.q() - 1,
                subject.q()
            ),
        )),
    }
    facts.push(("Period", period(design)));
    facts.push(("Lock-up", lockup(design)));
    let power_up =
        if design.reset.port().is_none() { ", the power-up value; there is no reset" } else { "" };
    facts.push(("Seed", format!("{}{power_up}", design.seed)));
    if let Some(stage) = &design.output {
        let mix = if stage.bits.iter().any(|bit| !bit.terms.is_empty()) {
            "mixed with non-linear terms"
        } else {
            "not mixed"
        };
        let mut text =
            format!("one site in {} cells, {mix}; not for cryptography", stage.spacing + 1);
        if subject.q() > 2 {
            text += &format!(
                "\neach bit's bias is at most {}^-{}",
                subject.q(),
                stage.bits[0].taps.len()
            );
        }
        facts.push(("Output", text));
    }
    facts
}

fn period(design: &Design) -> String {
    let reason = &design.reason;
    let period =
        design.orbit.as_ref().map_or("unknown".to_owned(), |orbit| period_text(&orbit.period));
    let mut text = match design.maximal {
        Verdict::Yes => format!("{period}, maximal: {reason}"),
        Verdict::No => format!("{period} from {}, NOT MAXIMAL: {reason}", design.origin()),
        Verdict::Unknown => format!("NOT ESTABLISHED: {reason}"),
    };
    if let Some(automaton) = design.automaton().filter(|_| design.programmable) {
        text += &format!("\nThis holds only while `rule` is {}.", automaton.self_reading_cells());
    }
    if design.data.is_some() {
        text += "\nThis is the period while no data is compacted.";
    }
    text
}

fn lockup(design: &Design) -> String {
    let (count, first) = match &design.subject {
        AnyAutomaton::Binary(analysis) if analysis.automaton().spliced().is_some() => {
            return "none: it is spliced into the cycle".to_owned();
        }
        AnyAutomaton::Binary(analysis) => (analysis.fixed_points().count, analysis.lockup()),
        AnyAutomaton::Gfq(analysis) => (analysis.fixed_point_count(), design.subject.lockup()),
    };
    let way_out = if design.data.is_some() { "only data leaves" } else { "no step leaves" };
    match first {
        None => "none".to_owned(),
        Some(only) if design.recover.is_some() => format!("{only}, which the next step leaves"),
        Some(only) if count == 1u8.into() => format!("{only}, which {way_out}"),
        Some(first) => format!("{count} states that {way_out}, such as {first}"),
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
