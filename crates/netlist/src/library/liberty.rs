//! The cells of a Liberty file.

use std::path::Path;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};
use mlca_base::text::{abridged, joined};
use mlca_tools::Workspace;
use mlca_tools::rtl_text::Edits;
use mlca_tools::yosys::{LIBERTY_COPY, LIBERTY_MODELLED, LIBERTY_WHOLE};

use super::syntax::{self, FUNCTIONS, Group, Load};
use super::{
    Behaviour, CellType, Direction, Element, Expr, Library, Pin, Spelling, function, models,
    multi_bit, stub,
};

/// A cell with one of these has pins or states that are vectors.
const VECTORS: [&str; 4] = ["bus", "bundle", "ff_bank", "latch_bank"];

#[derive(Default)]
pub struct Liberty {
    pub library: Library,
    /// All of it, in the syntax that every tool reads.
    text: String,
    /// The same for Yosys and ABC: with a stub for each cell that we do not model, and without
    /// those that are unreadable or of several bits.
    pub(super) cleaned: String,
    /// The bytes of each cell that Yosys may be able to make a model of.
    spans: IndexMap<String, std::ops::Range<usize>>,
    /// Each cell of several bits, written as its bits.
    multi_bit: IndexMap<String, String>,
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
        workspace.write(LIBERTY_COPY, &liberty.cleaned)?;
        workspace.write(LIBERTY_WHOLE, &liberty.text)?;
        let cells = liberty.library.cells.values();
        let modelled = cells.filter(|cell| !matches!(cell.behaviour, Behaviour::Unknown));
        let modelled = Vec::from_iter(modelled.map(|cell| cell.name.as_str()));
        workspace.write(LIBERTY_MODELLED, liberty.excerpt(&modelled))?;
        Ok(liberty)
    }

    pub(crate) fn parse(path: &Path, text: &str, load: Load) -> Result<Self> {
        let (root, text) = syntax::parse(path, text, load)?;
        let mut liberty = Self::default();
        let mut edits = Edits::default();
        let mut definitions = IndexMap::new();
        for library in root.groups("library") {
            // Each stub has its own.
            for shape in library.groups("type") {
                edits.replace(shape.span.clone(), "");
            }
            for group in library.groups("cell") {
                let [name] = &group.names[..] else {
                    return Err(group.error("a cell must have one name"));
                };
                let definition = &text[group.span.clone()];
                let replacement = match definitions.insert(name, definition) {
                    Some(earlier) if earlier == definition => Ok(Some(String::new())),
                    Some(_) => Err(group.error(&format!("the cell `{name}` is defined twice"))),
                    None => liberty.add(name, group, library),
                };
                match replacement {
                    Ok(None) => {}
                    Ok(Some(replacement)) => edits.replace(group.span.clone(), replacement),
                    Err(error) => {
                        edits.replace(group.span.clone(), "");
                        liberty.library.cells.shift_remove(name);
                        liberty.library.unreadable.insert(name.clone(), error);
                    }
                }
            }
        }
        if definitions.is_empty() {
            let cause = format!("{} defines no cell", path.display());
            return Err(Error::input(cause, "give a Liberty library of standard cells"));
        }
        Ok(Self { cleaned: edits.apply(&text), text, ..liberty })
    }

    /// Returns what takes the place of the cell in the cleaned text, if anything does.
    fn add(&mut self, name: &str, group: &Group, library: &Group) -> Result<Option<String>> {
        let cell = cell(name, group)?;
        let mut replacement = None;
        if let Some(bits) = multi_bit::sliced(group).filter(|bits| can_be_modelled(name, bits)) {
            self.multi_bit.insert(name.to_owned(), bits.text());
            replacement = Some(String::new());
        } else if matches!(cell.behaviour, Behaviour::Unknown) {
            replacement = Some(stub::text(&cell, group, library)?);
        }
        if !has_vectors(group) {
            self.spans.insert(name.to_owned(), group.span.clone());
        }
        self.library.cells.insert(name.to_owned(), Arc::new(cell));
        Ok(replacement)
    }

    /// A library of these cells alone, so that Yosys has no other to object to.
    pub fn excerpt(&self, cells: &[&str]) -> String {
        let spans = cells.iter().filter_map(|&name| self.spans.get(name));
        let cells = Vec::from_iter(spans.map(|span| &self.text[span.clone()]));
        format!("library (used) {{\n{}\n}}\n", cells.join("\n"))
    }

    /// The same as [`Self::excerpt`] for the cells of several bits among these, if there are any.
    pub fn multi_bit_excerpt(&self, cells: &[&str]) -> Option<String> {
        let cells = Vec::from_iter(cells.iter().filter_map(|&name| self.multi_bit.get(name)));
        (!cells.is_empty()).then(|| format!("library (used) {{\n{}\n}}\n", joined(cells, "\n")))
    }
}

/// Whether every output has a function that can be read, and Yosys reads it rightly.
fn can_be_modelled(name: &str, cell: &Group) -> bool {
    let is_known = |pin: &Group| match pin.attribute("direction") {
        Some("input" | "internal") => true,
        Some("output") => pin.attribute("function").is_some(),
        _ => false,
    };
    cell.groups("pin").all(is_known)
        && check_functions(name, cell).is_ok()
        && !models::is_misread(cell)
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
    read_scan_roles(&mut cell, group);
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

fn read_scan_roles(cell: &mut CellType, group: &Group) {
    for pin in group.groups("test_cell").chain([group]).flat_map(|it| it.groups("pin")) {
        match pin.attribute("signal_type").or(pin.attribute("nextstate_type")) {
            Some("test_scan_enable_inverted") => cell.has_inverted_scan_enable = true,
            Some("test_scan_in" | "test_scan_in_inverted" | "scan_in") => {
                let places = Vec::from_iter(pin.names.iter().filter_map(|name| cell.pin(name)));
                cell.scan_inputs.extend(places);
            }
            _ => {}
        }
    }
}

/// Refuses a function that is misspelt, which would otherwise pass for one that we do not model.
fn check_functions(name: &str, cell: &Group) -> Result<()> {
    // A state table has several names in one string.
    let declared =
        cell.groups.iter().filter(|group| group.kind != "type").flat_map(|group| &group.names);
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
            when_both: ["clear_preset_var1", "clear_preset_var2"]
                .map(|key| store.attribute(key)?.chars().next()),
        })
    };
    let behaviour = if store.kind == "latch" {
        Behaviour::Latch(element("enable", "data_in")?)
    } else {
        Behaviour::FlipFlop(element("clocked_on", "next_state")?)
    };
    Some((behaviour, outputs))
}
