//! The cells of a Liberty file.

use std::path::Path;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};
use mlca_base::text::abridged;
use mlca_tools::Workspace;
use mlca_tools::yosys::LIBERTY_COPY;

use super::syntax::{self, FUNCTIONS, Group, Load};
use super::{Behaviour, CellType, Direction, Element, Expr, Library, Pin, Spelling, function};

/// A cell with one of these has pins or states that are vectors.
const VECTORS: [&str; 4] = ["bus", "bundle", "ff_bank", "latch_bank"];

/// A file that has been read, with its text as Yosys takes it.
pub struct Liberty {
    pub library: Library,
    text: String,
    /// The bytes of each cell that Yosys can make a model of.
    spans: IndexMap<String, std::ops::Range<usize>>,
}

impl Liberty {
    /// Also puts the text where the tools look for it.
    pub fn read(workspace: &Workspace, path: &Path) -> Result<Self> {
        workspace.sources().add_data(path, LIBERTY_COPY)?;
        let mut includes = IndexSet::new();
        let mut load = |included: &Path| {
            let (number, _) = includes.insert_full(included.to_owned());
            let copy = format!("{LIBERTY_COPY}.{number}");
            workspace.sources().add_data(included, &copy)?;
            Ok(decode(&workspace.read(&copy)?))
        };
        let liberty = Self::parse(path, &decode(&workspace.read(LIBERTY_COPY)?), &mut load)?;
        workspace.write(LIBERTY_COPY, &liberty.text)?;
        Ok(liberty)
    }

    pub(super) fn parse(path: &Path, text: &str, load: Load) -> Result<Self> {
        let (root, text) = syntax::parse(path, text, load)?;
        let mut library = Library::default();
        let mut spans = IndexMap::new();
        let mut definitions = IndexMap::new();
        for group in root.groups("library").flat_map(|library| library.groups("cell")) {
            let [name] = &group.names[..] else {
                return Err(group.error("a cell must have one name"));
            };
            let definition = &text[group.span.clone()];
            let cell = match definitions.insert(name, definition) {
                Some(earlier) if earlier != definition => {
                    Err(group.error(&format!("the cell `{name}` is defined twice")))
                }
                _ => cell(name, group),
            };
            match cell {
                Ok(cell) => drop(library.cells.insert(name.clone(), Arc::new(cell))),
                Err(error) => {
                    library.cells.shift_remove(name);
                    library.unreadable.insert(name.clone(), error);
                }
            }
            if !has_vectors(group) {
                spans.insert(name.clone(), group.span.clone());
            }
        }
        if definitions.is_empty() {
            let cause = format!("{} defines no cell", path.display());
            return Err(Error::input(cause, "give a Liberty library of standard cells"));
        }
        Ok(Self { library, text, spans })
    }

    /// A library of these cells alone, so that Yosys has no other to object to.
    pub fn excerpt(&self, cells: &[&str]) -> String {
        let spans = cells.iter().filter_map(|&name| self.spans.get(name));
        let cells = Vec::from_iter(spans.map(|span| &self.text[span.clone()]));
        format!("library (used) {{\n{}\n}}\n", cells.join("\n"))
    }
}

fn has_vectors(cell: &Group) -> bool {
    cell.groups.iter().any(|group| VECTORS.contains(&group.kind.as_str()))
}

/// One whose behaviour is not a gate's, a flip-flop's or a latch's is a black box.
fn cell(name: &str, group: &Group) -> Result<CellType> {
    let mut cell = CellType::new(name, Spelling::Library, Vec::new(), Behaviour::Unknown);
    let mut pin_groups = Vec::new();
    for pin in group.groups("pin") {
        let word = pin.attribute("direction").unwrap_or_default();
        if word == "internal" {
            continue;
        }
        let direction = Direction::of(word).ok_or_else(|| {
            pin.error(&format!(
                "the pin `{}` of `{name}` has no valid direction",
                pin.names.join(", ")
            ))
        })?;
        for name in &pin.names {
            cell.pins.push(Pin::new(name, direction));
            pin_groups.push(pin);
        }
    }
    cell.supplies = group.groups("pg_pin").flat_map(|pin| pin.names.clone()).collect();
    cell.is_offered = group.attribute("dont_use") != Some("true");
    if let Some(area) = group.attribute("area") {
        cell.area =
            area.parse().map_err(|_| group.error(&format!("the area of `{name}` is no number")))?;
    }
    if has_vectors(group) {
        return Ok(cell);
    }
    check_functions(name, group)?;
    if let Some((behaviour, outputs)) = behaviour(&cell, group, &pin_groups) {
        cell.behaviour = behaviour;
        cell.outputs = outputs;
    }
    Ok(cell)
}

/// Refuses a function that is misspelt, which would otherwise pass for one that we do not model.
fn check_functions(name: &str, cell: &Group) -> Result<()> {
    // A state table has several names in one string.
    let declared = cell.groups.iter().flat_map(|group| &group.names);
    let declared = Vec::from_iter(declared.flat_map(|names| names.split_whitespace()));
    let meaning = |name: &str| declared.contains(&name).then_some(Expr::Stored);
    for group in &cell.groups {
        for text in FUNCTIONS.iter().filter_map(|key| group.attribute(key)) {
            if function::parse(text, meaning).is_none() {
                let cause =
                    format!("`{}` is not a function of the pins of `{name}`", abridged(text));
                return Err(group.error(&cause));
            }
        }
    }
    Ok(())
}

fn behaviour(
    cell: &CellType,
    group: &Group,
    pins: &[&Group],
) -> Option<(Behaviour, Vec<(usize, Expr)>)> {
    let stores = Vec::from_iter(group.groups("ff").chain(group.groups("latch")));
    let variables = Vec::from_iter(stores.iter().flat_map(|store| &store.names));
    let meaning = |name: &str| match variables.iter().position(|it| *it == name) {
        Some(place) => Some(Expr::Stored.inverted_if(place == 1)),
        None => cell.inputs().find(|&pin| cell.pins[pin].port == name).map(Expr::Pin),
    };
    let read = |group: &Group, key| function::parse(group.attribute(key)?, meaning);
    let driven =
        Vec::from_iter((0..pins.len()).filter(|&pin| cell.pins[pin].direction != Direction::Input));
    if let Some(&pin) = driven.iter().find(|&&pin| pins[pin].attribute("three_state").is_some()) {
        let enable = read(pins[pin], "three_state")?.inverted_if(true).as_pin()?;
        return stores.is_empty().then_some((Behaviour::TriState(enable), Vec::new()));
    }
    let outputs = driven
        .iter()
        .map(|&pin| Some((pin, read(pins[pin], "function")?)))
        .collect::<Option<Vec<_>>>()?;
    let shows_state =
        |(_, value): &(usize, Expr)| [Expr::Stored, Expr::Stored.inverted_if(true)].contains(value);
    let store = match stores[..] {
        _ if outputs.is_empty() => return None,
        [] => return Some((Behaviour::Gate, outputs)),
        [store] if outputs.iter().all(shows_state) => store,
        _ => return None,
    };
    let control = |key| read(store, key)?.as_pin();
    let optional = |key| match store.attribute(key) {
        Some(_) => control(key).map(Some),
        None => Some(None),
    };
    let element = |clock, next| {
        Some(Element {
            clock: control(clock)?,
            next: read(store, next)?,
            clear: optional("clear")?,
            preset: optional("preset")?,
        })
    };
    let behaviour = if store.kind == "latch" {
        Behaviour::Latch(element("enable", "data_in")?)
    } else {
        Behaviour::FlipFlop(element("clocked_on", "next_state")?)
    };
    Some((behaviour, outputs))
}
