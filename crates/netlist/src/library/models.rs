//! Verilog for the cells that Yosys models wrongly: it may leave a tri-state driver always on, and
//! lets a clear win over a preset whatever the library says.

use std::path::Path;

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_tools::rtl_text::verilog::escaped;
use mlca_tools::rtl_text::{Edits, Tokens};
use mlca_tools::yosys::LIBERTY_WHOLE;
use mlca_tools::{SourceFile, Workspace};

use super::syntax::{self, Group};
use super::{Expr, function};
use crate::circuit::Function;

const UNKNOWN: &str = "1'bx";

/// Rewrites those cells among Yosys's `models` of the workspace's library.
pub fn correct_cell_models(workspace: &Workspace, models: &SourceFile) -> Result<()> {
    let mut no_includes = |_: &Path| Err(Error::internal("the library's copy has an include"));
    let library = workspace.read_text(LIBERTY_WHOLE)?;
    let (root, _) = syntax::parse(Path::new(LIBERTY_WHOLE), &library, &mut no_includes)?;
    let text = workspace.read_text(&models.copy)?;
    let tokens = Tokens::verilog(&text);
    let mut edits = Edits::default();
    for start in tokens.all().filter(|&index| &tokens[index] == "module") {
        let name = tokens[start + 1].trim_start_matches('\\').trim_end();
        let mut cells = root.groups("library").flat_map(|library| library.groups("cell"));
        let Some(cell) = cells.find(|cell| cell.names == [name]).filter(|it| is_misread(it)) else {
            continue;
        };
        let body = Cell::new(cell).body().ok_or_else(|| {
            Error::unestablished(
                format!("the behaviour of the cell `{name}` cannot be modelled"),
                "define a Verilog module of that name",
            )
        })?;
        // The header stays, since it gives the order of the ports.
        let old = tokens.find(start, &[";"]) + 1..tokens.find(start, &["endmodule"]);
        edits.replace(tokens.span(old), body);
    }
    workspace.write(&models.copy, edits.apply(&text))
}

fn stores(cell: &Group) -> impl Iterator<Item = &Group> {
    cell.groups("ff").chain(cell.groups("latch"))
}

/// A store's two variables while both its clear and its preset act, if not as Yosys has them.
fn contended_values(store: &Group) -> Option<[&'static str; 2]> {
    store.attribute("clear").and(store.attribute("preset"))?;
    let value = |letter| match letter {
        "L" => "1'b0",
        "H" => "1'b1",
        _ => UNKNOWN,
    };
    let first = store.attribute("clear_preset_var1").unwrap_or("L");
    let inverse = match first {
        "L" => "H",
        "H" => "L",
        other => other,
    };
    let second = store.attribute("clear_preset_var2").unwrap_or(inverse);
    ([first, second] != ["L", "H"]).then(|| [first, second].map(value))
}

pub(super) fn is_misread(cell: &Group) -> bool {
    cell.groups("pin").any(|pin| pin.attribute("three_state").is_some())
        || stores(cell).any(|store| contended_values(store).is_some())
}

struct Cell<'a> {
    group: &'a Group,
    /// Its pins and the variables of its stores, which [`Expr::Pin`] numbers here.
    names: Vec<&'a str>,
}

impl<'a> Cell<'a> {
    fn new(group: &'a Group) -> Self {
        let names = group.groups("pin").chain(stores(group)).flat_map(|it| &it.names);
        Self { group, names: names.map(String::as_str).collect() }
    }

    /// `None` if something is missing that the model needs.
    fn body(&self) -> Option<String> {
        let mut declarations = Vec::new();
        let mut logic = Vec::new();
        for pin in self.group.groups("pin") {
            let direction = pin.attribute("direction")?;
            for name in pin.names.iter().map(|name| escaped(name)) {
                let keyword = if direction == "internal" { "wire" } else { direction };
                declarations.push(format!("{keyword} {name};"));
                if direction == "input" {
                    continue;
                }
                let mut value = self.read(pin, "function")?;
                if pin.attribute("three_state").is_some() {
                    value = format!("{} ? 1'bz : {value}", self.read(pin, "three_state")?);
                }
                logic.push(format!("assign {name} = {value};"));
            }
        }
        for store in stores(self.group) {
            declarations.extend(store.names.iter().map(|name| format!("wire {};", escaped(name))));
            logic.push(self.store(store)?);
        }
        Some(joined(declarations.iter().chain(&logic), "\n  "))
    }

    fn store(&self, store: &Group) -> Option<String> {
        let [plain, inverted] = &store.names[..] else { return None };
        let own = |role: &str| escaped(&format!("{plain}_{role}"));
        let [held, clock, set, reset] = ["held", "clock", "set", "reset"].map(own);
        let control = |key| match store.attribute(key) {
            Some(_) => self.read(store, key),
            None => Some("1'b0".to_owned()),
        };
        let clear = control("clear")?;
        let preset = control("preset")?;
        let both = format!("({clear} & {preset})");
        let [first, second] = contended_values(store).unwrap_or(["1'b0", "1'b1"]);
        // The two never act together, so no tool has a priority to get wrong.
        let (sets, resets, set_value) = match first {
            "1'b0" => (format!("{preset} & ~{clear}"), clear, "1'b1".to_owned()),
            "1'b1" => (preset.clone(), format!("{clear} & ~{preset}"), "1'b1".to_owned()),
            _ => {
                let value = format!("{both} ? {UNKNOWN} : {preset}");
                (format!("{clear} | {preset}"), "1'b0".to_owned(), value)
            }
        };
        let mut edges = format!("posedge {clock} or posedge {set}");
        let mut forcing = format!("if ({set}) {held} <= {set_value}; else");
        if first != UNKNOWN {
            edges += &format!(" or posedge {reset}");
            forcing += &format!(" if ({reset}) {held} <= 1'b0; else");
        }
        let (timing, process) = if store.kind == "ff" {
            let next = self.read(store, "next_state")?;
            (self.read(store, "clocked_on")?, format!("@({edges}) {forcing} {held} <= {next};"))
        } else {
            let data = self.read(store, "data_in")?;
            (self.read(store, "enable")?, format!("@* {forcing} if ({clock}) {held} <= {data};"))
        };
        let lines = [
            format!("reg {held};"),
            format!("wire {clock} = {timing}, {set} = {sets}, {reset} = {resets};"),
            format!("always {process}"),
            format!("assign {} = {held};", escaped(plain)),
            format!("assign {} = {both} ? {second} : ~{held};", escaped(inverted)),
        ];
        Some(lines.join("\n  "))
    }

    fn read(&self, group: &Group, key: &str) -> Option<String> {
        let meaning = |name: &str| self.names.iter().position(|it| *it == name).map(Expr::Pin);
        self.spell(&function::parse(group.attribute(key)?, meaning)?)
    }

    fn spell(&self, expr: &Expr) -> Option<String> {
        Some(match expr {
            Expr::Constant(value) => format!("1'b{}", u8::from(*value)),
            Expr::Pin(place) => escaped(self.names[*place]),
            Expr::Stored => return None,
            Expr::Not(inner) => format!("(~{})", self.spell(inner)?),
            Expr::Gate(function, inputs) => {
                let sign = match function {
                    Function::And => " & ",
                    Function::Xor => " ^ ",
                    Function::Or | Function::Input | Function::Output => " | ",
                };
                let inputs = inputs.iter().map(|input| self.spell(input));
                format!("({})", inputs.collect::<Option<Vec<_>>>()?.join(sign))
            }
        })
    }
}
