//! A circuit under full scan: gates in topological order between its inputs and outputs.

mod bench;
mod builder;
mod lut;

pub use builder::{Builder, check_size};
use mlca_generator::math::logic::Logic;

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

impl Function {
    pub fn apply<L: Logic>(
        self,
        logic: &mut L,
        inputs: impl IntoIterator<Item = L::Bit>,
    ) -> L::Bit {
        inputs.into_iter().fold(logic.constant(self == Self::And), |all, input| match self {
            Self::And => logic.and(all, input),
            Self::Xor => logic.xor(all, input),
            Self::Or | Self::Input | Self::Output => logic.or(all, input),
        })
    }
}

/// A port of a `.bench` file.
#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    pub is_output: bool,
    /// Its place among the inputs or the outputs.
    pub index: usize,
}

/// The inputs are nodes 0 and up, and the outputs the last nodes. In both, the primary ones come
/// first, then one for each flip-flop.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub name: String,
    pub gates: Vec<Gate>,
    /// A node without a name is inside a cell, and has no faults of its own.
    pub names: Vec<String>,
    /// The pins of node i are `pins[first_pin[i]..first_pin[i + 1]]`. Each holds its driver.
    pub first_pin: Vec<u32>,
    pub pins: Vec<Node>,
    pub inputs: usize,
    pub outputs: usize,
    pub ports: Vec<Port>,
    pub flip_flops: usize,
    /// For a circuit of cells, the name of each pin. One inside a cell has none.
    pub pin_names: Option<Vec<String>>,
}

impl Circuit {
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
        self.inputs - self.flip_flops
    }

    pub fn primary_outputs(&self) -> usize {
        self.outputs - self.flip_flops
    }

    /// The outputs, for these inputs.
    pub fn evaluate<L: Logic>(&self, logic: &mut L, inputs: &[L::Bit]) -> Vec<L::Bit> {
        let mut values = inputs.to_vec();
        for (node, gate) in self.gates.iter().enumerate().skip(self.inputs) {
            let value = gate
                .function
                .apply(logic, self.drivers(node).iter().map(|&driver| values[driver as usize]));
            values.push(if gate.is_inverted { logic.not(value) } else { value });
        }
        values.split_off(self.first_output())
    }
}
