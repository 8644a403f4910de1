//! A core's behaviour at its ports, clock by clock.

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_generator::design::reference::{Behaviour, Layout, Record, Slot, free_running};
use mlca_generator::design::{Design, port};
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::logic::{Logic, Sliced};
use mlca_generator::math::simd::Lanes;
use num_bigint::BigUint;

use super::Core;

/// The clock-accurate model that `mlca verify` holds the RTL to. It starts as after a reset.
///
/// ```
/// let spec: mlca::Spec = "version = 1\nname = 'm'\nrules = '0101'\nkind = 'misr'".parse()?;
/// let mut model = spec.core()?.model();
///
/// model.step(&[("en", 1u8), ("data", 0b0001)])?;
/// model.step(&[("en", 1u8), ("data", 0b1000)])?;
/// assert_eq!(model.output("state")?, 0b1010u8.into());
///
/// model.step(&[("rst", 1u8)])?;
/// assert_eq!(model.output("state")?, 0u8.into());
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    design: Design,
    layout: Layout,
    state: Vec<Lanes>,
    outputs: Bits,
}

/// A port of a [`Model`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Its name in the RTL.
    pub name: &'static str,
    /// The number of bits.
    pub width: usize,
    /// Whether the core drives it.
    pub is_output: bool,
}

#[derive(PartialEq)]
enum Clock {
    Rises,
    Still,
}

impl Core {
    /// A model of this core, in its seed.
    pub fn model(&self) -> Model {
        let design = self.0.clone();
        let layout = Layout::new(&self.0);
        let mut model =
            Model { state: Sliced.word(&design.seed), outputs: Bits::zero(0), design, layout };
        model.settle(&model.inactive(), Clock::Still);
        model
    }
}

impl Model {
    /// The inputs by priority, and then the outputs. The clock is not among them.
    pub fn ports(&self) -> Vec<Port> {
        let slots = self.layout.inputs.slots.iter().chain(&self.layout.outputs.slots);
        let port = |Slot { port, .. }: &Slot| Port {
            name: port.name,
            width: port.width(),
            is_output: port.is_output,
        };
        slots.map(port).collect()
    }

    /// Whether the reset acts without a clock.
    pub fn has_asynchronous_reset(&self) -> bool {
        self.design.reset.is_async()
    }

    /// One rising edge of the clock. Inputs that are left out are inactive: `rst_n` is 1, `rule`
    /// has the spec's rules, and the others are 0.
    pub fn step<V: Clone + Into<BigUint>>(&mut self, inputs: &[(&str, V)]) -> Result<()> {
        self.record(inputs).map(|record| self.settle(&record, Clock::Rises))
    }

    /// A change of the inputs with no edge, which only an asynchronous reset answers.
    pub fn drive<V: Clone + Into<BigUint>>(&mut self, inputs: &[(&str, V)]) -> Result<()> {
        self.record(inputs).map(|record| self.settle(&record, Clock::Still))
    }

    /// The present value of an output port, such as `state`.
    pub fn output(&self, port: &str) -> Result<BigUint> {
        Ok(slot(&self.layout.outputs, port, "output")?.read(self.outputs.words()).to_number())
    }

    /// The inputs of a free run, with its enable cleared.
    fn inactive(&self) -> Vec<u64> {
        let [_, _, mut record] = free_running(&self.design, &self.layout);
        self.layout.inputs.slot(port::ENABLE).inspect(|slot| slot.write(&mut record, &[1]));
        record
    }

    fn record<V: Clone + Into<BigUint>>(&self, inputs: &[(&str, V)]) -> Result<Vec<u64>> {
        let mut record = self.inactive();
        for (name, value) in inputs {
            let slot = slot(&self.layout.inputs, name, "input")?;
            let value = value.clone().into();
            let width = slot.bits.len();
            let bits = Bits::from_number(width, &value).ok_or_else(|| {
                let cause = format!("{value:#x} does not fit the {width}-bit input `{name}`");
                Error::input(cause, "give a smaller value")
            })?;
            // Writing is by XOR, so writing what is there clears it.
            let old = slot.read(&record);
            [old, bits].iter().for_each(|bits| slot.write(&mut record, bits.words()));
        }
        Ok(record)
    }

    fn settle(&mut self, record: &[u64], clock: Clock) {
        let behaviour = Behaviour::new(&self.design, &self.layout);
        let inputs = Sliced.word(&Bits::from_words(64 * record.len(), record.to_vec()));
        if clock == Clock::Rises {
            self.state = behaviour.simulate(&self.state, &inputs);
        }
        let outputs = behaviour.outputs(&mut Sliced, &self.state, &inputs);
        self.state.copy_from_slice(&outputs[..self.design.width()]);
        self.outputs = Bits::from_fn(outputs.len(), |bit| outputs[bit].get(0));
    }
}

fn slot<'a>(record: &'a Record, name: &str, direction: &str) -> Result<&'a Slot> {
    record.slot(name).ok_or_else(|| {
        let names = joined(record.slots.iter().map(|slot| slot.port.name), ", ");
        Error::input(
            format!("the core has no {direction} `{name}`"),
            format!("use one of: {names}"),
        )
    })
}
