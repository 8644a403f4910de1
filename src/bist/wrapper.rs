//! The wrapper as Verilog: the controller and scan cells, the circuit's logic, and the two cores.

use std::collections::{BTreeMap, HashSet};

use askama::Template;

use super::Plan;
use super::faults::{Fault, Site};
use crate::design::is_verilog_word;
use crate::emit::hdl::{self, render, verilog_literal, verilog_statement};
use crate::error::Result;
use crate::host::files::{GeneratedFile, STAMP};
use crate::math::algebra::Bits;
use crate::netlist::circuit::{AsyncReset, Function, Port, PortBit};
use crate::notation::{abridged_to, joined};

/// Our own nets start with this, and so do our ports where the circuit has taken their names.
const PREFIX: &str = "bist_";

/// The wrapper's port names.
pub struct Names {
    /// One for each port of the circuit.
    pub circuit: Vec<String>,
    pub clk: String,
    pub rst: String,
    pub start: String,
    pub done: String,
    pub pass: String,
    pub signature: String,
}

impl Names {
    /// A port keeps its name if that is a plain identifier and is free.
    pub fn new(plan: &Plan) -> Self {
        let mut taken = HashSet::from([plan.name.clone()]);
        let rename = |port: &Port| {
            let mut name: String = port
                .name
                .chars()
                .take(64)
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
                .collect();
            if name.starts_with(|c: char| c.is_ascii_digit())
                || name.starts_with(PREFIX)
                || is_verilog_word(&name)
            {
                name.insert(0, 'n');
            }
            let suffix = if port.is_output { "_out" } else { "_in" };
            let numbered = (2..).map(|count| format!("{name}{suffix}{count}"));
            [name.clone(), format!("{name}{suffix}")]
                .into_iter()
                .chain(numbered)
                .find(|name| taken.insert(name.clone()))
                .unwrap_or_default()
        };
        let circuit: Vec<_> = plan.circuit.ports.iter().map(rename).collect();
        let own = |name: &str| {
            if taken.contains(name) { format!("{PREFIX}{name}") } else { name.to_owned() }
        };
        let clock = plan.circuit.ports.iter().position(|port| port.bits == [PortBit::Clock]);
        let clk = clock.map_or(own("clk"), |port| circuit[port].clone());
        Self {
            circuit,
            clk,
            rst: own("rst"),
            start: own("start"),
            done: own("done"),
            pass: own("pass"),
            signature: own("signature"),
        }
    }
}

#[derive(Template)]
#[template(path = "bist/wrapper.v", escape = "none")]
struct Wrapper<'a> {
    plan: &'a Plan<'a>,
    names: Names,
    golden: &'a Bits,
    /// Faults that the register `fault` of the logic switches on, from 1 up. Only a check has any.
    injected: &'a [Fault],
    cores: [String; 2],
}

/// Users' names in a comment, where nothing can end it or be taken for a directive.
fn quoted(name: &str) -> String {
    format!(
        "'{}'",
        abridged_to(name, 24).replace(|c: char| !c.is_ascii_graphic() || "\\`*/".contains(c), "?")
    )
}

fn bits_for(largest: &u64) -> u32 {
    largest.max(&1).ilog2() + 1
}

impl Wrapper<'_> {
    fn ports(&self) -> impl Iterator<Item = (&Port, &String)> {
        self.plan
            .circuit
            .ports
            .iter()
            .zip(&self.names.circuit)
            .filter(|(port, _)| port.bits != [PortBit::Clock])
    }

    /// Between the circuit's ports and the buses of its logic.
    fn port_wiring(&self) -> Vec<String> {
        let wire = |(port, name): (&Port, &String)| {
            let PortBit::Logic(first) = *port.bits.first()? else { return None };
            let range = if port.bits.len() == 1 {
                first.to_string()
            } else {
                format!("{}:{first}", first + port.bits.len() - 1)
            };
            Some(match port.is_output {
                true => format!("assign {name} = bist_outputs[{range}];"),
                false => format!("assign bist_pins[{range}] = {name};"),
            })
        };
        self.ports().filter_map(wire).map(|text| verilog_statement(&text, None)).collect()
    }

    fn chain_wiring(&self) -> Vec<String> {
        let primary = self.plan.circuit.primary_inputs();
        let wire = |chain: usize| {
            let (first, last) = (self.plan.chain(chain).start, self.plan.chain(chain).end - 1);
            let entering = format!("bist_channels[{}]", primary + chain);
            let shifted = if first == last {
                entering
            } else {
                format!("{{bist_cells[{}:{first}], {entering}}}", last - 1)
            };
            [
                format!("  assign bist_shifted[{last}:{first}] = {shifted};"),
                format!("  assign bist_chain_ends[{chain}] = bist_cells[{last}];"),
            ]
        };
        (0..self.plan.chains).flat_map(wire).collect()
    }

    /// Runs of neighbouring flip-flops that are reset alike, as ranges of bits.
    fn registers(&self) -> Vec<(String, usize, Option<AsyncReset>)> {
        let mut first = 0;
        let range = |run: &[crate::netlist::circuit::FlipFlop]| {
            first += run.len();
            (format!("[{}:{}]", first - 1, first - run.len()), run.len(), run[0].reset)
        };
        self.plan.circuit.flip_flops.chunk_by(|a, b| a.reset == b.reset).map(range).collect()
    }

    /// The ports that reset asynchronously, each with whether it is active low.
    fn resets(&self) -> Vec<(usize, bool)> {
        let resets = self.plan.circuit.flip_flops.iter().filter_map(|flop| flop.reset);
        std::collections::BTreeSet::from_iter(resets.map(|reset| (reset.port, reset.is_low)))
            .into_iter()
            .collect()
    }

    fn logic(&self) -> Vec<String> {
        let circuit = self.plan.circuit;
        let mut switches = BTreeMap::<_, Vec<_>>::new();
        for (number, fault) in (1..).zip(self.injected) {
            let place = match fault.site {
                Site::Stem(node) => (node as usize, None),
                Site::Branch { node, pin } => (node as usize, Some(pin as usize)),
            };
            switches.entry(place).or_default().push((number, u8::from(fault.stuck_at)));
        }
        let faulty = |place, value: String| {
            let switch = |value, (number, stuck): &(u32, u8)| {
                format!("(fault == {number} ? 1'b{stuck} : {value})")
            };
            switches.get(&place).into_iter().flatten().fold(value, switch)
        };
        let line = |node: usize| {
            let gate = circuit.gates[node];
            let pins = circuit
                .pin_range(node)
                .map(|pin| faulty((node, Some(pin)), format!("n{}", circuit.pins[pin])));
            let value = match gate.function {
                Function::Input => format!("inputs[{node}]"),
                Function::Output => {
                    return format!(
                        "  assign outputs[{}] = {};",
                        node - circuit.first_output(),
                        joined(pins, "")
                    );
                }
                _ if pins.len() == 0 => format!("1'b{}", u8::from(gate.function == Function::And)),
                Function::And => joined(pins, " & "),
                Function::Or => joined(pins, " | "),
                Function::Xor => joined(pins, " ^ "),
            };
            let value =
                faulty((node, None), if gate.is_inverted { format!("~({value})") } else { value });
            verilog_statement(
                &format!("wire n{node} = {value};"),
                Some(format!("// {}", quoted(&circuit.names[node]))),
            )
        };
        let is_read: HashSet<_> = circuit.pins.iter().collect();
        let unread = (0..circuit.first_output() as u32).filter(|node| !is_read.contains(node));
        (0..circuit.gates.len())
            .map(line)
            .chain(unread.map(|node| format!("  wire unused{node} = n{node};")))
            .collect()
    }
}

pub fn wrapper_text(plan: &Plan, golden: &Bits, injected: &[Fault]) -> Result<String> {
    let cores = [hdl::embedded(&plan.generator)?, hdl::embedded(&plan.compactor)?];
    render(&Wrapper { plan, names: Names::new(plan), golden, injected, cores })
}

/// The wrapper, then the specs of its two cores.
pub fn wrapper_files(plan: &Plan, golden: &Bits) -> Result<Vec<GeneratedFile>> {
    let wrapper =
        GeneratedFile::stamped(format!("{}.v", plan.name), &wrapper_text(plan, golden, &[])?);
    Ok(vec![wrapper, hdl::resolved_spec(&plan.generator)?, hdl::resolved_spec(&plan.compactor)?])
}
