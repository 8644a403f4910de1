//! Keeping a `z` that Yosys would lose.
//!
//! Its `tribuf` knows one form: a multiplexer with a whole input of `z`, straight before a pin. A
//! constant `z`, part of a word and a nest of multiplexers all end up driving. For those we put a
//! tri-state driver in the netlist, with an enable that follows the same multiplexers.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use serde_json::Value;

use crate::rtl_text::{Tokens, primitives};

const BUFFER: &str = "$_BUF_";
const REGISTERS: [&str; 3] = ["$dff", "$adff", "$dlatch"];
const ALWAYS: &str = "1'1";
const NEVER: &str = "1'0";
/// A nest of multiplexers that is deeper is taken to drive.
const MAX_DEPTH: usize = 500;

/// Whether Verilog has a number with a `z` in it.
pub fn mentions_z(text: &str) -> bool {
    let tokens = Tokens::verilog(text);
    tokens.all().any(|at| tokens[at].starts_with('\'') && tokens[at].contains(['z', 'Z']))
}

/// The flat top of a design in which each assignment is a buffer.
struct Design<'a> {
    /// For each net: the cells that drive it, by name, with its bit of their output.
    drivers: HashMap<u64, Vec<(&'a str, &'a Value, usize)>>,
    /// For each net: a wire and a bit of it.
    names: HashMap<u64, (&'a str, usize)>,
    /// The nets of outputs and pads, with their ports.
    pins: HashMap<u64, &'a str>,
    /// For each net that was met: when it is driven, as RTLIL.
    enables: HashMap<u64, String>,
    /// The nets on the way from the pin that is being looked at.
    path: HashSet<u64>,
    /// RTLIL to add.
    wires: String,
    cells: String,
    /// Whether a `z` was met inside a register.
    is_stored: bool,
}

fn bits<'a>(cell: &'a Value, port: &str) -> &'a [Value] {
    cell["connections"][port].as_array().map_or(&[], Vec::as_slice)
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// `json` and `rtlil` are one design. `None` if Yosys keeps every `z` of it by itself.
pub fn with_drivers(json: &[u8], rtlil: &str, top: &str) -> Result<Option<String>> {
    let json: Value = serde_json::from_slice(json).map_err(Error::internal)?;
    let module = &json["modules"][top];
    let mut design = Design::new(module);
    design.check_boxes(&json["modules"], module)?;
    let mut replaced = HashMap::new();
    let mut is_plain = true;
    for (name, cell) in members(&module["cells"]) {
        let is_buffer = cell["type"] == BUFFER;
        let [inputs, outputs] =
            if is_buffer { ["A", "Y"] } else { ["D", "Q"] }.map(|port| bits(cell, port));
        if !is_buffer && !REGISTERS.iter().any(|kind| cell["type"] == *kind) {
            continue;
        }
        for (input, output) in inputs.iter().zip(outputs) {
            let Some(net) = output.as_u64().filter(|&net| design.is_shared(net)) else { continue };
            let enable = design.enable(input);
            if design.is_stored || (!is_buffer && enable != ALWAYS) {
                let name = design.pins.get(&net).copied().unwrap_or(design.names[&net].0);
                return Err(Error::input(
                    format!(
                        "`{name}` floats by a `z` that a register holds, which no flip-flop can"
                    ),
                    "register the enable and the data, and assign `enable ? data : 1'bz`",
                ));
            }
            if enable != ALWAYS {
                is_plain &= design.is_plain(input);
                replaced.insert(format!("  cell {BUFFER} {name}"), (name, enable));
            }
        }
    }
    if is_plain {
        return Ok(None);
    }
    let mut text = String::new();
    let mut is_in_top = false;
    for line in rtlil.lines() {
        if line == "end" && std::mem::take(&mut is_in_top) {
            text += &design.cells;
        }
        match replaced.get(line) {
            Some((name, enable)) => {
                text += &format!(
                    "  cell $tribuf {name}\n    parameter \\WIDTH 1\n    connect \\EN {enable}\n"
                )
            }
            None => text += &format!("{line}\n"),
        }
        if line.strip_prefix("module \\") == Some(top) {
            is_in_top = true;
            text += &design.wires;
        }
    }
    Ok(Some(text))
}

impl<'a> Design<'a> {
    fn new(module: &'a Value) -> Self {
        let mut design = Self {
            drivers: HashMap::new(),
            names: HashMap::new(),
            pins: HashMap::new(),
            enables: HashMap::new(),
            path: HashSet::new(),
            wires: String::new(),
            cells: String::new(),
            is_stored: false,
        };
        let nets = |bits: &'a [Value]| {
            bits.iter().enumerate().filter_map(|(bit, net)| Some((bit, net.as_u64()?)))
        };
        let of_wire = |wire: &'a Value| nets(wire["bits"].as_array().map_or(&[], Vec::as_slice));
        for (name, cell) in members(&module["cells"]) {
            for (port, _) in
                members(&cell["port_directions"]).filter(|(_, direction)| *direction != "input")
            {
                for (bit, net) in nets(bits(cell, port)) {
                    design.drivers.entry(net).or_default().push((name, cell, bit));
                }
            }
        }
        for (name, wire) in members(&module["netnames"]) {
            for (bit, net) in of_wire(wire) {
                // Some versions garble other names.
                if name.is_ascii() || !design.names.contains_key(&net) {
                    design.names.insert(net, (name, bit));
                }
            }
        }
        for (name, port) in
            members(&module["ports"]).filter(|(_, port)| port["direction"] != "input")
        {
            design.pins.extend(of_wire(port).map(|(_, net)| (net, name.as_str())));
        }
        design
    }

    /// Synthesis would give a black box a value in place of a `z`.
    fn check_boxes(&mut self, modules: &Value, top: &'a Value) -> Result<()> {
        for (name, cell) in members(&top["cells"]) {
            let kind = cell["type"].as_str().unwrap_or("");
            // The cells of a library have no source.
            let is_cell = modules[kind].is_object() && modules[kind]["attributes"]["src"].is_null();
            if is_cell || kind.starts_with('$') || primitives::of_module(kind).is_some() {
                continue;
            }
            for (port, _) in members(&cell["connections"]) {
                if bits(cell, port).iter().any(|bit| self.enable(bit) != ALWAYS) || self.is_stored {
                    return Err(Error::input(
                        format!(
                            "the pin `{port}` of the black box `{name}` can be `z`, which synthesis would not keep"
                        ),
                        "leave the pin open, or drive its net with a `bufif1`",
                    ));
                }
            }
        }
        Ok(())
    }

    /// Whether something else may drive the net, so that it matters if one driver floats.
    fn is_shared(&self, net: u64) -> bool {
        self.pins.contains_key(&net) || self.drivers.get(&net).is_some_and(|it| it.len() > 1)
    }

    /// The cell that a bit comes straight from, and its bit there.
    fn source(&self, bit: &Value) -> Option<(&'a Value, usize)> {
        let net = bit.as_u64().filter(|&net| !self.is_shared(net))?;
        self.drivers.get(&net)?.first().map(|&(_, cell, place)| (cell, place))
    }

    /// Whether a bit that can float has the form that Yosys knows.
    fn is_plain(&mut self, bit: &'a Value) -> bool {
        let Some((cell, place)) = self.source(bit) else { return false };
        if cell["type"] == BUFFER {
            return self.is_plain(&bits(cell, "A")[0]);
        }
        let is_z = |port| bits(cell, port).iter().all(|bit| bit == "z");
        let other = if is_z("A") { "B" } else { "A" };
        cell["type"] == "$mux"
            && bits(cell, "S")[0].is_u64()
            && (is_z("A") || is_z("B"))
            && self.enable(&bits(cell, other)[place]) == ALWAYS
    }

    /// When a bit is driven, as RTLIL.
    fn enable(&mut self, bit: &'a Value) -> String {
        let (Some(net), Some((cell, place))) = (bit.as_u64(), self.source(bit)) else {
            return if bit == "z" { NEVER } else { ALWAYS }.to_owned();
        };
        if let Some(known) = self.enables.get(&net) {
            return known.clone();
        }
        if self.path.len() > MAX_DEPTH || !self.path.insert(net) {
            return ALWAYS.to_owned();
        }
        let enable = match cell["type"].as_str().unwrap_or("") {
            BUFFER => self.enable(&bits(cell, "A")[0]),
            "$mux" | "$pmux" => self.chosen_enable(cell, place, net),
            kind if REGISTERS.contains(&kind) => {
                self.is_stored |= self.enable(&bits(cell, "D")[place]) != ALWAYS;
                ALWAYS.to_owned()
            }
            _ => ALWAYS.to_owned(),
        };
        self.path.remove(&net);
        self.enables.insert(net, enable.clone());
        enable
    }

    /// Of one bit of a multiplexer: a multiplexer of its inputs' enables.
    fn chosen_enable(&mut self, cell: &'a Value, place: usize, net: u64) -> String {
        let width = bits(cell, "A").len();
        let mut cases = Vec::new();
        for (index, select) in bits(cell, "S").iter().enumerate() {
            let input = &bits(cell, "B")[index * width + place];
            match select.as_u64() {
                Some(select) => cases.push((self.spelt(select), self.enable(input))),
                None if select == "1" => return self.enable(input),
                None => {}
            }
        }
        let otherwise = self.enable(&bits(cell, "A")[place]);
        if cases.iter().all(|(_, enable)| *enable == otherwise) {
            return otherwise;
        }
        let output = format!("$mlca_enable${net}");
        let _ = writeln!(self.wires, "  wire {output}");
        let _ = writeln!(
            self.cells,
            "  cell $pmux {output}$cell\n    parameter \\WIDTH 1\n    parameter \\S_WIDTH {}\n    \
             connect \\A {otherwise}\n    connect \\B {{ {} }}\n    connect \\S {{ {} }}\n    \
             connect \\Y {output}\n  end",
            cases.len(),
            joined(cases.iter().map(|case| &case.1), " "),
            joined(cases.iter().map(|case| &case.0), " "),
        );
        output
    }

    fn spelt(&self, net: u64) -> String {
        let (name, bit) = self.names[&net];
        let mark = if name.starts_with(['$', '\\']) { "" } else { "\\" };
        format!("{mark}{name} [{bit}]")
    }
}
