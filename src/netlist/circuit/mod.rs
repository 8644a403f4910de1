//! A circuit under full scan: gates in topological order between its inputs and outputs.

mod bench;
mod builder;
mod simplify;
mod verilog;

use std::time::Duration;

use crate::error::Result;
use crate::host::Workspace;
use crate::math::logic::Logic;
use crate::netlist::json::Netlist;
use crate::netlist::{Rtl, RtlInput, UsualTop};
use crate::notation::decode;
use crate::notation::rtl::Format;

pub type Node = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// A primary input, or the output of a flip-flop.
    Input,
    /// A primary output, or the input of a flip-flop. It has one pin, and no faults of its own.
    Output,
    /// Without pins these are constants, and with one pin buffers.
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gate {
    pub function: Function,
    pub is_inverted: bool,
}

/// What one bit of a port is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortBit {
    /// An index among the inputs or the outputs.
    Logic(usize),
    Clock,
    /// It only resets flip-flops asynchronously, so test patterns do not drive it.
    Reset,
}

#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    pub is_output: bool,
    pub bits: Vec<PortBit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AsyncReset {
    pub port: usize,
    pub is_low: bool,
    pub value: bool,
}

#[derive(Clone, Debug, Default)]
pub struct FlipFlop {
    pub reset: Option<AsyncReset>,
    pub initial: Option<bool>,
    /// Its output in the netlist that Yosys read.
    pub source_net: u32,
}

/// The inputs are nodes 0 and up, and the outputs the last nodes. In both, the primary ones come
/// first, then one for each flip-flop.
#[derive(Debug)]
pub struct Circuit {
    pub name: String,
    pub gates: Vec<Gate>,
    pub names: Vec<String>,
    /// The pins of node i are `pins[first_pin[i]..first_pin[i + 1]]`. Each holds its driver.
    pub first_pin: Vec<u32>,
    pub pins: Vec<Node>,
    pub inputs: usize,
    pub outputs: usize,
    pub ports: Vec<Port>,
    pub flip_flops: Vec<FlipFlop>,
    /// What Yosys read, for a circuit that came from Verilog.
    pub source: Option<Netlist>,
}

impl Circuit {
    /// A single `.bench` file needs no tool.
    pub fn read(input: &RtlInput, time_limit: Duration) -> Result<Self> {
        let files = Rtl::load(input)?;
        if let [file] = &files[..]
            && Format::of(&file.path, &file.bytes)? == Format::Bench
        {
            let name = file.path.file_stem().unwrap_or_default().to_string_lossy();
            return Self::from_bench(&decode(&file.bytes), name.trim_end_matches(".bench"))
                .map_err(|error| error.in_file(&file.path.display().to_string()));
        }
        let workspace = Workspace::new(time_limit)?;
        verilog::read(&workspace, Rtl::from_loaded(&workspace, input, files, UsualTop::Deepest)?)
    }

    pub fn pin_range(&self, node: usize) -> std::ops::Range<usize> {
        self.first_pin[node] as usize..self.first_pin[node + 1] as usize
    }

    #[inline(always)]
    pub fn drivers(&self, node: usize) -> &[Node] {
        &self.pins[self.pin_range(node)]
    }

    pub fn first_output(&self) -> usize {
        self.gates.len() - self.outputs
    }

    pub fn gate_count(&self) -> usize {
        self.first_output() - self.inputs
    }

    pub fn primary_inputs(&self) -> usize {
        self.inputs - self.flip_flops.len()
    }

    pub fn primary_outputs(&self) -> usize {
        self.outputs - self.flip_flops.len()
    }

    /// The outputs, for these inputs.
    pub fn evaluate<L: Logic>(&self, logic: &mut L, inputs: &[L::Bit]) -> Vec<L::Bit> {
        let mut values = inputs.to_vec();
        for (node, gate) in self.gates.iter().enumerate().skip(self.inputs) {
            let start = logic.constant(gate.function == Function::And);
            let value = self.drivers(node).iter().fold(start, |all, &driver| match gate.function {
                Function::And => logic.and(all, values[driver as usize]),
                Function::Xor => logic.xor(all, values[driver as usize]),
                _ => logic.or(all, values[driver as usize]),
            });
            values.push(if gate.is_inverted { logic.not(value) } else { value });
        }
        values.split_off(self.first_output())
    }
}
