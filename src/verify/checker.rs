//! Comparing a simulator's outputs with the bit-sliced model, 512 clocks at a time.
//!
//! Each lane holds one clock, and steps the state that the RTL showed on the clock before. If
//! every clock from reset passes, the RTL and a free-running model never differ.

use super::mismatch::{Clock, Mismatch, Moment};
use crate::algebra::Bits;
use crate::expect::Behaviour;
use crate::expect::Layout;
use crate::logic::{Logic, Sliced};

use crate::simd::{Backend, LANES, Lanes};
use crate::spec::Design;

const TRACED_CLOCKS: usize = 32;

/// The records of consecutive clocks.
pub struct Batch<'a> {
    /// One record for each clock, or a single one for all.
    pub inputs: &'a [u64],
    /// Samples of the outputs. They start with those of the clock before the first.
    pub outputs: &'a [u64],
    /// Whether each clock is sampled before its edge as well as after.
    pub both_sides: bool,
    pub first_clock: u64,
}

pub struct Checker<'a> {
    check: &'static str,
    behaviour: Behaviour<'a>,

    inputs: Vec<Lanes>,
    previous: Vec<Lanes>,
    seen: Vec<Lanes>,
}

impl<'a> Checker<'a> {
    pub fn new(check: &'static str, design: &'a Design, layout: &'a Layout) -> Self {
        Self {
            check,
            behaviour: Behaviour::new(design, layout),
            inputs: vec![Lanes::ZERO; 64 * layout.inputs.words],
            previous: vec![Lanes::ZERO; 64 * layout.outputs.words],
            seen: vec![Lanes::ZERO; 64 * layout.outputs.words],
        }
    }

    /// Checks every clock, and returns the first one after whose edge the state is `watched`.
    pub fn check(
        &mut self,
        batch: &Batch,
        watched: Option<&Bits>,
    ) -> Result<Option<u64>, Box<Mismatch>> {
        let Behaviour { design, layout, .. } = self.behaviour;
        let (backend, width, words) = (Backend::current(), design.width(), layout.outputs.words);
        let stride = words * (1 + usize::from(batch.both_sides));
        let clocks = batch.outputs.len() / stride - 1;
        let watched = watched.map(|state| Sliced.word(state));
        let is_held = batch.inputs.len() == layout.inputs.words;
        if is_held {
            self.inputs = Sliced.word(&Bits::from_words(self.inputs.len(), batch.inputs.to_vec()));
        }
        for start in (0..clocks).step_by(LANES) {
            let first_lane = |lanes: Lanes| lanes.first().filter(|lane| start + lane < clocks);
            let samples = &batch.outputs[start * stride..];
            if !is_held {
                backend.gather(
                    &batch.inputs[start * layout.inputs.words..],
                    layout.inputs.words,
                    &mut self.inputs,
                );
            }
            backend.gather(&samples[stride - words..], stride, &mut self.previous);
            let state = &self.previous[..width];
            let mut faults = Vec::new();

            if batch.both_sides {
                backend.gather(&samples[stride..], stride, &mut self.seen);
                let expected = self.behaviour.outputs(&mut Sliced, state, &self.inputs);
                let mut wrong = differences(&expected, &self.seen);
                if batch.first_clock + start as u64 == 0 && design.reset.port().is_some() {
                    // Nothing is defined before the first reset.
                    wrong = wrong & !Lanes::below(1);
                }
                faults.extend(first_lane(wrong).map(|lane| (lane, false, expected)));
            }
            backend.gather(&samples[2 * stride - words..], stride, &mut self.seen);
            let next = self.behaviour.simulate(state, &self.inputs);
            let expected = self.behaviour.outputs(&mut Sliced, &next, &self.inputs);
            let wrong = differences(&expected, &self.seen);
            faults.extend(first_lane(wrong).map(|lane| (lane, true, expected)));

            if let Some((lane, is_after, expected)) =
                faults.into_iter().min_by_key(|fault| (fault.0, fault.1))
            {
                let expected = Bits::from_fn(expected.len(), |bit| expected[bit].get(lane));
                return Err(self.mismatch(batch, start + lane, is_after, &expected));
            }
            let is_watched = watched.as_ref().map(|state| !differences(state, &self.seen));
            if let Some(lane) = is_watched.and_then(first_lane) {
                return Ok(Some(batch.first_clock + (start + lane) as u64));
            }
        }
        Ok(None)
    }

    fn mismatch(
        &self,
        batch: &Batch,
        index: usize,
        is_after: bool,
        expected: &Bits,
    ) -> Box<Mismatch> {
        let layout = self.behaviour.layout;
        let words = layout.outputs.words;
        let sides = 1 + usize::from(batch.both_sides);
        let sample = |number: usize| batch.outputs[number * words..][..words].to_vec();
        let clock = |index: usize| Clock {
            inputs: batch
                .inputs
                .chunks(layout.inputs.words)
                .nth(index)
                .unwrap_or(batch.inputs)
                .to_vec(),
            before: sample((index + 2) * sides - 2),
            after: sample((index + 2) * sides - 1),
        };
        let trace = (index.saturating_sub(TRACED_CLOCKS)..=index).map(clock).collect();
        let number = batch.first_clock + index as u64;
        let moment = if is_after { Moment::AfterEdge(number) } else { Moment::BeforeEdge(number) };
        Mismatch::new(layout, self.check, moment, trace, expected.words().to_vec())
    }
}

fn differences(a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut differ = Lanes::ZERO;
    for (&a, &b) in a.iter().zip(b) {
        differ = differ | (a ^ b);
    }
    differ
}
