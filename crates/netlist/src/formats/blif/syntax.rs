//! The models of a BLIF file, as they are written.

use indexmap::{IndexMap, IndexSet};
use mlca_base::error::{Error, Result};
use mlca_base::text::abridged;

use crate::formats::File;
use crate::formats::network::{Cover, Instance, Latch, Net, Trigger};

pub const CURE: &str = "correct the file, or get it again if it is cut short";
/// Delays, areas and annotations, which do not change the logic.
const REMARKS: &str = ".area .delay .wire_load_slope .wire .input_arrival .default_input_arrival \
    .output_required .default_output_required .input_drive .default_input_drive .output_load \
    .default_output_load .max_input_load .default_max_input_load .and_gate_delay .cycle \
    .clock_event .attr .cname";
/// What we cannot carry, and what to do.
const REFUSED: [(&str, &str); 4] = [
    (".gate", "write the netlist as Verilog, and give its library with --liberty"),
    (".mlatch", "write the netlist as Verilog, and give its library with --liberty"),
    (".search", "put all the models in one file"),
    (".start_kiss", "encode the states, and write the logic without the table"),
];

/// Its nets are places in `names`.
#[derive(Default)]
pub struct Model<'a> {
    /// Each with the line that first has it.
    pub names: IndexMap<&'a str, usize>,
    pub inputs: IndexSet<Net>,
    pub outputs: IndexSet<Net>,
    pub clocks: IndexSet<Net>,
    /// Each with its line.
    pub items: Vec<(Item, usize)>,
    pub is_black_box: bool,
}

pub enum Item {
    Cover(Net, Cover),
    Latch(Net, Latch),
    Instance(Instance),
}

/// A model without a `.model` line has an empty name.
pub type Models<'a> = IndexMap<&'a str, Model<'a>>;

#[derive(PartialEq)]
enum Section {
    Outside,
    Model,
    /// Rows may follow.
    Cover,
    /// The external don't-cares, which only allow other logic than that of the model.
    DontCares,
}

struct Parser<'a> {
    file: File<'a>,
    line: usize,
    models: Models<'a>,
    section: Section,
}

pub fn parse<'a>(file: File<'a>, text: &'a str) -> Result<Models<'a>> {
    let mut parser = Parser { file, line: 1, models: Models::new(), section: Section::Outside };
    let mut words = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        if words.is_empty() {
            parser.line = number;
        }
        let line = line.split('#').next().unwrap_or_default().trim_end();
        if line.contains(|c: char| c.is_control() && !c.is_whitespace()) {
            return Err(file.error(number, "this line has a control character", CURE));
        }
        words.extend(line.strip_suffix('\\').unwrap_or(line).split_whitespace());
        if !line.ends_with('\\') && !words.is_empty() {
            parser.statement(&std::mem::take(&mut words))?;
        }
    }
    if !words.is_empty() {
        return Err(parser.error("the file ends inside this statement"));
    }
    if parser.models.is_empty() {
        return Err(parser.error("the file has no model"));
    }
    Ok(parser.models)
}

impl<'a> Parser<'a> {
    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.file.error(self.line, cause, CURE)
    }

    fn model(&mut self) -> &mut Model<'a> {
        let last = self.models.len() - 1;
        &mut self.models[last]
    }

    fn net(&mut self, name: &'a str) -> Net {
        let line = self.line;
        let entry = self.model().names.entry(name);
        let net = entry.index() as Net;
        entry.or_insert(line);
        net
    }

    fn nets(&mut self, names: &[&'a str]) -> Vec<Net> {
        names.iter().map(|name| self.net(name)).collect()
    }

    fn add(&mut self, item: Item) {
        let line = self.line;
        self.model().items.push((item, line));
    }

    fn start_model(&mut self, name: &'a str) -> Result<()> {
        self.section = Section::Model;
        match self.models.insert(name, Model::default()) {
            Some(_) => Err(self.error(format!("the model `{}` is defined twice", abridged(name)))),
            None => Ok(()),
        }
    }

    fn statement(&mut self, words: &[&'a str]) -> Result<()> {
        match (words, &self.section) {
            ([".model", name @ ..], _) if name.len() <= 1 => {
                return self.start_model(name.first().copied().unwrap_or_default());
            }
            ([".end"], _) => self.section = Section::Outside,
            (_, Section::DontCares) => {}
            ([first, ..], Section::Cover) if !first.starts_with('.') => self.row(words)?,
            (_, Section::Outside) if !self.models.is_empty() => {
                return Err(self.error("expected `.model` after `.end`"));
            }
            _ => {
                if self.models.is_empty() {
                    self.start_model("")?;
                }
                self.section = Section::Model;
                self.command(words)?;
            }
        }
        Ok(())
    }

    fn command(&mut self, words: &[&'a str]) -> Result<()> {
        match *words {
            [keyword @ (".inputs" | ".outputs" | ".clock"), ref names @ ..] => {
                let nets = self.nets(names);
                match keyword {
                    ".inputs" => self.model().inputs.extend(nets),
                    ".outputs" => self.model().outputs.extend(nets),
                    _ => self.model().clocks.extend(nets),
                }
            }
            [".names", ref inputs @ .., output] => {
                let cover =
                    Cover { inputs: self.nets(inputs), cubes: Vec::new(), is_inverted: false };
                let output = self.net(output);
                self.add(Item::Cover(output, cover));
                self.section = Section::Cover;
            }
            [".conn" | ".barbuf", input, output] => {
                let cover = Cover::buffer(self.net(input));
                let output = self.net(output);
                self.add(Item::Cover(output, cover));
            }
            [".latch", data, held, ref rest @ ..] => self.latch(data, held, rest)?,
            [".subckt", module, ref pins @ ..] => self.instance(module, pins)?,
            [".param", name, ref value @ ..] => self.parameter(name, value.join(" "))?,
            [".blackbox"] => self.model().is_black_box = true,
            [".exdc"] => self.section = Section::DontCares,
            _ if REMARKS.split_whitespace().any(|keyword| keyword == words[0]) => {}
            _ => {
                if let Some((keyword, cure)) = REFUSED.iter().find(|(it, _)| *it == words[0]) {
                    let cause = format!("mlca does not read `{keyword}`");
                    return Err(self.file.error(self.line, cause, cure));
                }
                let statement = abridged(&words.join(" "));
                return Err(self.error(format!("`{statement}` is not a statement of BLIF")));
            }
        }
        Ok(())
    }

    /// A cube may be split by spaces, or over lines.
    fn row(&mut self, words: &[&str]) -> Result<()> {
        let Some((Item::Cover(_, cover), _)) = self.model().items.last_mut() else { return Ok(()) };
        let cube = words[..words.len() - 1].concat();
        let output = words[words.len() - 1];
        let width = cover.inputs.len();
        let is_cube = cube.len() == width && cube.bytes().all(|sign| b"01-".contains(&sign));
        if !is_cube || !matches!(output, "0" | "1") {
            let row = abridged(&words.join(" "));
            return Err(
                self.error(format!("the row `{row}` is not {width} of 0, 1 and -, then 0 or 1"))
            );
        }
        if !cover.cubes.is_empty() && cover.is_inverted != (output == "0") {
            return Err(self.error("this cover has rows for both 0 and 1"));
        }
        cover.is_inverted = output == "0";
        cover.cubes.push(cube);
        Ok(())
    }

    fn latch(&mut self, data: &'a str, held: &'a str, rest: &[&'a str]) -> Result<()> {
        let (kind, control, initial) = match *rest {
            [] => ("re", "NIL", "3"),
            [initial] => ("re", "NIL", initial),
            [kind, control] => (kind, control, "3"),
            [kind, control, initial] => (kind, control, initial),
            _ => return Err(self.error("this latch has too many fields")),
        };
        let trigger = match kind {
            "re" => Trigger::Rising,
            "fe" => Trigger::Falling,
            "ah" => Trigger::High,
            "al" => Trigger::Low,
            _ => {
                let cause = format!("mlca does not read a latch of type `{}`", abridged(kind));
                return Err(self.file.error(self.line, cause, "use re, fe, ah or al"));
            }
        };
        let initial = match initial {
            "0" | "1" => Some(initial == "1"),
            "2" | "3" => None,
            _ => return Err(self.error("the initial value of a latch is 0, 1, 2 or 3")),
        };
        let data = self.net(data);
        let held = self.net(held);
        let control = (control != "NIL").then(|| self.net(control));
        self.add(Item::Latch(held, Latch { data, trigger, control, initial }));
        Ok(())
    }

    fn instance(&mut self, module: &str, words: &[&'a str]) -> Result<()> {
        let mut pins = IndexMap::new();
        for word in words {
            let pair = word.split_once('=').filter(|(pin, _)| !pin.is_empty());
            let Some((pin, net)) = pair else {
                return Err(self.error(format!("expected PIN=NET, and found `{}`", abridged(word))));
            };
            if !net.is_empty() && pins.insert(pin.to_owned(), self.net(net)).is_some() {
                return Err(self.error(format!("the pin `{}` is connected twice", abridged(pin))));
            }
        }
        let pins = pins.into_iter().collect();
        self.add(Item::Instance(Instance { module: module.into(), parameters: Vec::new(), pins }));
        Ok(())
    }

    fn parameter(&mut self, name: &str, value: String) -> Result<()> {
        let text = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let value = if text.is_some_and(|text| !text.contains(['"', '\\'])) {
            value
        } else if !value.is_empty() && value.bytes().all(|bit| b"01xz".contains(&bit)) {
            format!("{}'b{value}", value.len())
        } else {
            return Err(self.error("the value of a parameter is bits or a plain string"));
        };
        match self.model().items.last_mut() {
            Some((Item::Instance(instance), _)) => instance.parameters.push((name.into(), value)),
            // Yosys also writes the width and the table of a cover, which say nothing new.
            Some(_) => {}
            None => return Err(self.error("this parameter belongs to nothing")),
        }
        Ok(())
    }
}
