//! The VHDL bench round a core, with the conversions that the types of its ports need.

use std::collections::HashMap;

use askama::Template;
use mlca_base::error::Result;
use mlca_generator::design::reference::{Layout, Slot, flag, idle};
use mlca_generator::design::{Design, port};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::Rtl;
use mlca_tools::Workspace;
use mlca_tools::rtl_text::interface::vhdl_interface;

use super::ports::Connections;

pub const TOP: &str = "\\mlca lockstep\\";

#[derive(Template)]
#[template(path = "harness/lockstep.vhd", escape = "none")]
pub struct VhdlHarness<'a> {
    layout: &'a Layout,
    top: &'a str,
    connections: &'a Connections,
    /// The type of each of the top's ports.
    types: HashMap<String, String>,
    /// The inputs at time 0, highest bit first.
    idle: String,
}

impl<'a> VhdlHarness<'a> {
    pub fn new(
        design: &Design,
        layout: &'a Layout,
        workspace: &Workspace,
        rtl: &'a Rtl,
        connections: &'a Connections,
    ) -> Result<Self> {
        let mut types = HashMap::new();
        for source in &rtl.sources {
            for port in vhdl_interface(&workspace.read_text(&source.copy)?, &rtl.top, "port") {
                types.extend(
                    port.names
                        .iter()
                        .map(|name| (name.to_ascii_lowercase(), port.type_mark.clone())),
                );
            }
        }
        let idle = digits(&Bits::from_words(64 * layout.inputs.words, idle(design, layout)));
        Ok(Self { layout, top: &rtl.top, connections, types, idle })
    }

    /// The lines of the port map.
    fn associations(&self) -> Vec<String> {
        let inputs = &self.layout.inputs.slots;
        let outputs = &self.layout.outputs.slots;
        let mut lines = vec![self.input(self.connections.name(port::CLOCK), "clk")];
        lines.extend(
            inputs.iter().map(|slot| self.input(self.name(slot), &self.part(slot, "inputs"))),
        );
        lines.extend(
            outputs.iter().map(|slot| self.output(self.name(slot), &self.part(slot, "outputs"))),
        );
        lines.extend(self.connections.ties.iter().map(|tie| {
            let value = match self.type_of(&tie.name) {
                "boolean" => tie.value.get(0).to_string(),
                "integer" | "natural" | "positive" => tie.value.to_number().to_string(),
                _ if tie.value.width() > 1 || self.has_vector_type(&tie.name) => {
                    format!("\"{}\"", digits(&tie.value))
                }
                _ => format!("'{}'", digits(&tie.value)),
            };
            format!("{} => {value}", tie.name)
        }));
        lines
    }

    fn name(&self, slot: &Slot) -> &str {
        self.connections.name(slot.port.name)
    }

    fn type_of(&self, port: &str) -> &str {
        self.types.get(port).map_or("", String::as_str)
    }

    fn has_vector_type(&self, port: &str) -> bool {
        ["_vector", "signed"].iter().any(|end| self.type_of(port).ends_with(end))
    }

    fn part(&self, slot: &Slot, record: &str) -> String {
        let is_scalar = ["std_logic", "std_ulogic", "bit"].contains(&self.type_of(self.name(slot)));
        if (slot.port.range.is_some() && !is_scalar) || self.has_vector_type(self.name(slot)) {
            format!("{record}({} downto {})", slot.bits.end - 1, slot.bits.start)
        } else {
            format!("{record}({})", slot.bits.start)
        }
    }

    fn input(&self, port: &str, value: &str) -> String {
        match self.type_of(port) {
            mark @ ("unsigned" | "signed") => format!("{port} => {mark}({value})"),
            "bit" => format!("{port} => bit_of({value})"),
            "bit_vector" => format!("{port} => bits_of({value})"),
            _ => format!("{port} => {value}"),
        }
    }

    fn output(&self, port: &str, target: &str) -> String {
        match self.type_of(port) {
            "unsigned" | "signed" => format!("std_logic_vector({port}) => {target}"),
            "bit" => format!("to_stdulogic({port}) => {target}"),
            "bit_vector" => format!("to_stdlogicvector({port}) => {target}"),
            _ => format!("{port} => {target}"),
        }
    }
}

fn digits(value: &Bits) -> String {
    value.bit_string().chars().rev().collect()
}
