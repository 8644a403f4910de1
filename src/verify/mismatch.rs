//! A difference between the RTL and the model, in words and as a waveform.

use mlca_generator::design::port;
use std::io;

use mlca_base::error::Error;
use mlca_base::text::joined;
use mlca_generator::design::reference::{Layout, Slot};
use mlca_generator::math::algebra::Bits;

const EVENT_NS: u64 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    PowerUp,
    /// Clocks count from 0.
    BeforeEdge(u64),
    AfterEdge(u64),
    /// Inputs changed between this rising edge and the falling one.
    WhileHigh(u64),
    /// From a state that the core reaches, perhaps only after very many clocks.
    FromState {
        edges: usize,
    },
}

/// The records of the ports once the RTL has settled after a change.
#[derive(Clone, Debug)]
pub struct Event {
    pub is_high: bool,
    pub inputs: Vec<u64>,
    pub outputs: Vec<u64>,
}

#[derive(Debug)]
pub struct Mismatch {
    pub check: &'static str,
    pub moment: Moment,
    pub port: &'static str,
    pub cells: Vec<usize>,
    pub expected: Bits,
    pub actual: Bits,
    layout: Layout,
    /// The events that led here. The last one is at fault.
    trace: Vec<Event>,
    expected_record: Vec<u64>,
}

impl Mismatch {
    pub(super) fn new(
        layout: &Layout,
        check: &'static str,
        moment: Moment,
        trace: Vec<Event>,
        expected_record: Vec<u64>,
    ) -> Box<Self> {
        let seen = &trace[trace.len() - 1].outputs;
        let slots = &layout.outputs.slots;
        let slot =
            slots.iter().find(|f| f.read(seen) != f.read(&expected_record)).unwrap_or(&slots[0]);
        let expected = slot.read(&expected_record);
        let actual = slot.read(seen);
        let per_cell = if slot.port.name == port::STATE { layout.bits_per_cell } else { 1 };
        let mut cells: Vec<_> = (0..actual.width())
            .filter(|&bit| expected.get(bit) != actual.get(bit))
            .map(|bit| bit / per_cell)
            .collect();
        cells.dedup();
        let port = slot.port.name;
        let layout = layout.clone();
        Box::new(Self {
            check,
            moment,
            port,
            cells,
            expected,
            actual,
            layout,
            trace,
            expected_record,
        })
    }

    pub fn clock(&self) -> Option<u64> {
        match self.moment {
            Moment::BeforeEdge(clock) | Moment::AfterEdge(clock) | Moment::WhileHigh(clock) => {
                Some(clock)
            }
            Moment::PowerUp | Moment::FromState { .. } => None,
        }
    }

    pub(super) fn to_error(&self) -> Error {
        let Self { check, port, expected, actual, .. } = self;
        let when = match self.moment {
            Moment::PowerUp => "at power-up".to_owned(),
            Moment::BeforeEdge(clock) => format!("before the edge of clock {clock}"),
            Moment::AfterEdge(clock) => format!("at clock {clock}"),
            Moment::WhileHigh(clock) => {
                format!("when inputs changed in the high phase of clock {clock}")
            }
            Moment::FromState { edges: edges @ 2.. } => {
                format!("{edges} clocks after the state below")
            }
            Moment::FromState { edges: 1 } => "one clock after the state below".to_owned(),
            Moment::FromState { edges: 0 } => {
                "without a rising edge, in the state below".to_owned()
            }
        };
        let unit = if *port == port::STATE { "cell" } else { "bit" };
        let plural = if self.cells.len() == 1 { "" } else { "s" };
        let more = if self.cells.len() > 16 {
            format!(" and {} more", self.cells.len() - 16)
        } else {
            String::new()
        };
        let cells = joined(self.cells.iter().take(16), ", ");
        let last = &self.trace[self.trace.len() - 1];
        let input = |slot: &Slot| match slot.port.range {
            None => format!("{}={:x}", slot.port.name, slot.read(&last.inputs)),
            Some(_) => format!("{}={}", slot.port.name, slot.read(&last.inputs)),
        };
        let from = if self.clock().is_some() { self.trace.len().saturating_sub(2) } else { 0 };
        let message = format!(
            "the {check} found a mismatch {when}: `{port}` differs in {unit}{plural} {cells}{more}\n\
             model   {expected}\nRTL     {actual}\nfrom    {}\ninputs  {}",
            self.layout.outputs.slots[0].read(&self.trace[from].outputs),
            joined(self.layout.inputs.slots.iter().map(input), " "),
        );
        Error::failed(
            message,
            "correct the RTL or the spec, or make the core again with `mlca gen`",
        )
    }

    /// The ports over the last clocks, with a `model_` twin for each output.
    pub fn vcd(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut vcd = vcd::Writer::new(&mut bytes);
        vcd.comment(mlca_base::stamp::STAMP)?;
        vcd.timescale(1, vcd::TimescaleUnit::NS)?;
        vcd.add_module("core")?;
        let clock = vcd.add_wire(1, port::CLOCK)?;
        let mut declare = |slots: &[Slot], prefix: &str| -> io::Result<Vec<_>> {
            let wire = |slot: &Slot| {
                Ok((
                    vcd.add_wire(slot.bits.len() as u32, &format!("{prefix}{}", slot.port.name))?,
                    slot.clone(),
                ))
            };
            slots.iter().map(wire).collect()
        };
        let inputs = declare(&self.layout.inputs.slots, "")?;
        let outputs = declare(&self.layout.outputs.slots, "")?;
        let models = declare(&self.layout.outputs.slots, "model_")?;
        vcd.upscope()?;
        vcd.enddefinitions()?;

        let last = self.trace.len() - 1;
        for (index, event) in self.trace.iter().enumerate() {
            let model = if index == last { &self.expected_record } else { &event.outputs };
            vcd.timestamp(EVENT_NS * index as u64)?;
            vcd.change_scalar(clock, event.is_high)?;
            for (wires, record) in
                [(&inputs, &event.inputs), (&outputs, &event.outputs), (&models, model)]
            {
                for (id, slot) in wires {
                    vcd.change_vector(*id, slot.read(record).iter().rev().map(vcd::Value::from))?;
                }
            }
        }
        vcd.timestamp(EVENT_NS * self.trace.len() as u64)?;
        Ok(bytes)
    }
}
