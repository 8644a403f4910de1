//! Where each port lies in the records that we exchange with a simulator.

use std::ops::Range;

use crate::design::{Design, Port, port};
use crate::math::algebra::{Bits, words};

#[derive(Clone, Debug)]
pub struct Slot {
    pub port: Port,
    /// It starts on a byte, and is followed by enough room for the C type that Verilator uses.
    pub bits: Range<usize>,
}

impl Slot {
    pub fn read(&self, record: &[u64]) -> Bits {
        Bits::from_fn(self.bits.len(), |bit| words::bit(record, self.bits.start + bit))
    }

    /// The slot must still be zero.
    pub fn write(&self, record: &mut [u64], value: &[u64]) {
        words::xor_shifted(record, value, self.bits.start);
    }
}

/// The inputs or the outputs of one clock.
#[derive(Clone, Debug)]
pub struct Record {
    pub slots: Vec<Slot>,
    pub words: usize,
}

impl Record {
    fn new(ports: impl Iterator<Item = Port>) -> Self {
        let mut end = 0;
        let mut place = |port: Port| {
            let start = end;
            let width = port.width();
            end += if width <= 64 {
                width.next_power_of_two().max(8)
            } else {
                width.next_multiple_of(32)
            };
            Slot { port, bits: start..start + width }
        };
        let slots = ports.map(&mut place).collect();
        // A core may have no input but its clock.
        Self { slots, words: end.div_ceil(64).max(1) }
    }

    pub fn slot(&self, name: &str) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.port.name == name)
    }

    /// A port's part of a record that is spread out to one value for each bit.
    pub fn get<'a, B>(&self, bits: &'a [B], name: &str) -> Option<&'a [B]> {
        self.slot(name).map(|slot| &bits[slot.bits.clone()])
    }

    pub fn bit<B: Copy>(&self, bits: &[B], name: &str) -> Option<B> {
        self.get(bits, name).map(|bits| bits[0])
    }
}

#[derive(Clone, Debug)]
pub struct Layout {
    /// Without the clock.
    pub inputs: Record,
    /// `state` comes first, at bit 0.
    pub outputs: Record,
    pub bits_per_cell: usize,
}

impl Layout {
    pub fn new(design: &Design) -> Self {
        let ports = || design.ports().into_iter().filter(|p| p.name != port::CLOCK);
        Self {
            bits_per_cell: design.automaton.bits_per_cell(),
            inputs: Record::new(ports().filter(|port| !port.is_output)),
            outputs: Record::new(ports().filter(|port| port.is_output)),
        }
    }
}
