//! Reading the cells of a Liberty file. Timing and power are skipped.

use std::sync::Arc;

use mlca_tools::rtl_text::Tokens;

use super::{Behaviour, CellType, Direction, Element, Expr, Library, Pin, Spelling, function};

/// `kind (names) { ... }`, as a range of tokens.
#[derive(Clone, Copy)]
struct Group<'a> {
    tokens: &'a Tokens<'a>,
    kind: usize,
}

impl<'a> Group<'a> {
    fn names(self) -> impl Iterator<Item = &'a str> {
        let inside = self.tokens.text(self.kind + 2..self.tokens.skip(self.kind + 1) - 1);
        inside.split(',').map(|name| name.trim().trim_matches('"'))
    }

    /// The tokens that are directly inside its braces.
    fn items(self) -> impl Iterator<Item = usize> {
        let all = std::iter::successors(Some(self.tokens.skip(self.kind + 1) + 1), move |&at| {
            Some(self.tokens.skip(at))
        });
        all.take_while(move |&at| !matches!(&self.tokens[at], "}" | ""))
    }

    fn groups(self, kind: &'a str) -> impl Iterator<Item = Self> {
        let tokens = self.tokens;
        let is_group = move |&at: &usize| {
            &tokens[at] == kind && &tokens[at + 1] == "(" && &tokens[tokens.skip(at + 1)] == "{"
        };
        self.items().filter(is_group).map(move |kind| Self { tokens, kind })
    }

    fn attribute(self, name: &str) -> Option<&'a str> {
        let at =
            self.items().find(|&at| &self.tokens[at] == name && &self.tokens[at + 1] == ":")?;
        let text = self.tokens.text(at + 2..self.tokens.find(at + 2, &[";", "}"]));
        text.strip_prefix('"').map_or(text.lines().next(), |quoted| quoted.split('"').next())
    }
}

impl Library {
    pub fn parse(text: &str) -> Self {
        let tokens = Tokens::verilog(text);
        let libraries =
            tokens.all().filter(|&at| &tokens[at] == "library" && &tokens[at + 1] == "(");
        let cells =
            libraries.flat_map(|kind| Group { tokens: &tokens, kind }.groups("cell")).map(cell);
        Self { cells: cells.map(|cell| (cell.name.clone(), Arc::new(cell))).collect() }
    }
}

/// One whose behaviour is not a gate's, a flip-flop's or a latch's is a black box.
fn cell(group: Group) -> CellType {
    let (mut pins, mut groups) = (Vec::new(), Vec::new());
    for pin in group.groups("pin") {
        for (name, direction) in
            pin.names().filter_map(|name| Some((name, Direction::of(pin.attribute("direction")?)?)))
        {
            pins.push(Pin::new(name, direction));
            groups.push(pin);
        }
    }
    let mut cell = CellType {
        area: group.attribute("area").and_then(|area| area.trim().parse().ok()).unwrap_or(0.0),
        is_offered: group.attribute("dont_use") != Some("true"),
        ..CellType::new(
            group.names().next().unwrap_or(""),
            Spelling::Library,
            pins,
            Behaviour::Unknown,
        )
    };
    if let Some((behaviour, outputs)) = behaviour(&cell, group, &groups) {
        (cell.behaviour, cell.outputs) = (behaviour, outputs);
    }
    cell
}

fn behaviour(
    cell: &CellType,
    group: Group,
    pins: &[Group],
) -> Option<(Behaviour, Vec<(usize, Expr)>)> {
    let stores = Vec::from_iter(group.groups("ff").chain(group.groups("latch")));
    let variables = Vec::from_iter(stores.iter().flat_map(|store| store.names()));
    let meaning = |name: &str| match variables.iter().position(|it| *it == name) {
        Some(place) => Some(Expr::Stored.inverted_if(place == 1)),
        None => cell
            .pin(name)
            .filter(|&pin| cell.pins[pin].direction == Direction::Input)
            .map(Expr::Pin),
    };
    let read = |group: Group, key| function::parse(group.attribute(key)?, meaning);
    let driven =
        Vec::from_iter((0..pins.len()).filter(|&pin| cell.pins[pin].direction != Direction::Input));
    if let Some(&pin) = driven.iter().find(|&&pin| pins[pin].attribute("three_state").is_some()) {
        let enable = read(pins[pin], "three_state")?
            .inverted_if(true)
            .as_pin()
            .filter(|_| stores.is_empty())?;
        return Some((Behaviour::TriState(enable), Vec::new()));
    }
    let outputs = driven
        .iter()
        .map(|&pin| Some((pin, read(pins[pin], "function")?)))
        .collect::<Option<Vec<_>>>()?;
    let store = match stores[..] {
        _ if outputs.is_empty()
            || group.groups("bus").chain(group.groups("bundle")).next().is_some() =>
        {
            return None;
        }
        [] => return Some((Behaviour::Gate, outputs)),
        [store]
            if outputs.iter().all(|(_, value)| {
                [Expr::Stored, Expr::Stored.inverted_if(true)].contains(value)
            }) =>
        {
            store
        }
        _ => return None,
    };
    let control =
        |key| store.attribute(key).map_or(Some(None), |_| read(store, key)?.as_pin().map(Some));
    let is_latch = &store.tokens[store.kind] == "latch";
    let [clock, next] = if is_latch { ["enable", "data_in"] } else { ["clocked_on", "next_state"] };
    let element = Element {
        clock: control(clock)??,
        next: read(store, next)?,
        clear: control("clear")?,
        preset: control("preset")?,
    };
    Some((if is_latch { Behaviour::Latch(element) } else { Behaviour::FlipFlop(element) }, outputs))
}
