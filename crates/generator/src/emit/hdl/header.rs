//! The comment at the top of a generated core: what a reviewer needs to sign it off.

use mlca_base::stamp::STAMP;
use mlca_base::text::joined;

use super::facts::facts;
use super::layout::{COLUMNS, wrap};
use crate::design::{Design, Flag, Kind, port};

/// The width of the text, after a comment marker and a space.
pub const TEXT_COLUMNS: usize = COLUMNS - 3;
pub const LABEL_COLUMNS: usize = 12;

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
        wrap(&format!("Core {}: {}", design.name, title(design)), TEXT_COLUMNS, "", ""),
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
    let role = match design.kind() {
        Kind::Generator => "",
        Kind::Misr => " as a multiple-input signature register",
        Kind::Sisr => " as a serial-input signature register",
        Kind::Bilbo => " as a built-in logic block observer",
        Kind::Prng => " as a random number generator",
    };
    let field = if design.automaton.q() > 2 {
        format!(" over GF({})", design.automaton.q())
    } else {
        String::new()
    };
    format!("{}-cell cellular automaton{field}{role}", design.automaton.cells())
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
