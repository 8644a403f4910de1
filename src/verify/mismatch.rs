//! A difference between the RTL and the model, in words and as a waveform.

use std::io;

use crate::algebra::Bits;
use crate::error::Error;
use crate::expect::{Field, Layout};
use crate::text::joined;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    PowerUp,
    /// Clocks count from 0.
    BeforeEdge(u64),
    AfterEdge(u64),
    /// A proof's counterexample starts from any state.
    AnyClock,
}

/// The records of one clock: the inputs, and the RTL's outputs on either side of the edge.
#[derive(Clone, Debug)]
pub struct Clock {
    pub inputs: Vec<u64>,
    pub before: Vec<u64>,
    pub after: Vec<u64>,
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
    /// The clocks that led here. The last one is at fault.
    trace: Vec<Clock>,
    expected_record: Vec<u64>,
}

impl Mismatch {
    pub(super) fn new(
        layout: &Layout,
        check: &'static str,
        moment: Moment,
        trace: Vec<Clock>,
        expected_record: Vec<u64>,
    ) -> Box<Self> {
        let last = &trace[trace.len() - 1];
        let seen = if matches!(moment, Moment::BeforeEdge(_)) { &last.before } else { &last.after };
        let fields = &layout.outputs.fields;
        let field =
            fields.iter().find(|f| f.read(seen) != f.read(&expected_record)).unwrap_or(&fields[0]);
        let (expected, actual) = (field.read(&expected_record), field.read(seen));
        let per_cell =
            if field.port.name == crate::spec::port::STATE { layout.bits_per_cell } else { 1 };
        let mut cells: Vec<_> = (0..actual.width())
            .filter(|&bit| expected.get(bit) != actual.get(bit))
            .map(|bit| bit / per_cell)
            .collect();
        cells.dedup();
        let (port, layout) = (field.port.name, layout.clone());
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
            Moment::BeforeEdge(clock) | Moment::AfterEdge(clock) => Some(clock),
            Moment::PowerUp | Moment::AnyClock => None,
        }
    }

    pub(super) fn to_error(&self) -> Error {
        let Self { check, port, expected, actual, .. } = self;
        let when = match self.moment {
            Moment::PowerUp => "at power-up".to_owned(),
            Moment::BeforeEdge(clock) => format!("before the edge of clock {clock}"),
            Moment::AfterEdge(clock) => format!("at clock {clock}"),
            Moment::AnyClock => "one clock after the state below".to_owned(),
        };
        let unit = if *port == crate::spec::port::STATE { "cell" } else { "bit" };
        let plural = if self.cells.len() == 1 { "" } else { "s" };
        let more = if self.cells.len() > 16 {
            format!(" and {} more", self.cells.len() - 16)
        } else {
            String::new()
        };
        let cells = joined(self.cells.iter().take(16), ", ");
        let last = &self.trace[self.trace.len() - 1];
        let input = |field: &Field| match field.port.range {
            None => format!("{}={:x}", field.port.name, field.read(&last.inputs)),
            Some(_) => format!("{}={}", field.port.name, field.read(&last.inputs)),
        };
        let message = format!(
            "the {check} found a mismatch {when}: `{port}` differs in {unit}{plural} {cells}{more}\n\
             model   {expected}\nRTL     {actual}\nfrom    {}\ninputs  {}",
            self.layout.outputs.fields[0].read(&last.before),
            joined(self.layout.inputs.fields.iter().map(input), " "),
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
        vcd.comment(crate::files::STAMP)?;
        vcd.timescale(1, vcd::TimescaleUnit::NS)?;
        vcd.add_module("core")?;
        let clock = vcd.add_wire(1, crate::spec::port::CLOCK)?;
        let mut declare = |fields: &[Field], prefix: &str| -> io::Result<Vec<_>> {
            let wire = |field: &Field| {
                Ok((
                    vcd.add_wire(field.bits.len() as u32, &format!("{prefix}{}", field.port.name))?,
                    field.clone(),
                ))
            };
            fields.iter().map(wire).collect()
        };
        let inputs = declare(&self.layout.inputs.fields, "")?;
        let outputs = declare(&self.layout.outputs.fields, "")?;
        let models = declare(&self.layout.outputs.fields, "model_")?;
        vcd.upscope()?;
        vcd.enddefinitions()?;

        let last = self.trace.len() as u64 - 1;
        let first = self.clock().map_or(0, |clock| clock - last);
        let faulty_half = 2 * last + u64::from(!matches!(self.moment, Moment::BeforeEdge(_)));
        for half in 0..=faulty_half {
            let (sample, is_high) = (&self.trace[half as usize / 2], half % 2 == 1);
            let seen = if is_high { &sample.after } else { &sample.before };
            let model = if half == faulty_half { &self.expected_record } else { seen };
            vcd.timestamp(10 * first + 5 * half)?;
            vcd.change_scalar(clock, is_high)?;
            for (wires, record) in [(&inputs, &sample.inputs), (&outputs, seen), (&models, model)] {
                for (id, field) in wires {
                    vcd.change_vector(*id, field.read(record).iter().rev().map(vcd::Value::from))?;
                }
            }
        }
        vcd.timestamp(10 * first + 5 * faulty_half + 5)?;
        Ok(bytes)
    }
}
