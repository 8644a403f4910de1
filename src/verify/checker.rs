//! Comparing a simulator's outputs with the bit-sliced model, 512 clocks at a time.
//!
//! Each lane holds one clock or event, and starts from the state that the RTL showed before it. If
//! every one from reset passes, the RTL and a free-running model never differ.

use mlca_generator::design::Design;
use mlca_generator::design::reference::{Behaviour, Layout, flag};
use mlca_generator::math::algebra::{Bits, words};
use mlca_generator::math::logic::{Logic, Sliced};
use mlca_generator::math::simd::{Backend, LANES, Lanes};

use super::mismatch::{Event, Mismatch, Moment};

const TRACED_CLOCKS: usize = 32;
const TRACED_EVENTS: usize = 128;

/// The records of consecutive clocks.
pub struct Batch<'a> {
    /// One record for each clock or event, or a single one for all.
    pub inputs: &'a [u64],
    /// Samples of the outputs. They start with those of the clock or event before the first.
    pub outputs: &'a [u64],
    pub first_clock: u64,
}

/// The sides of its rising edge on which a clock is sampled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sides {
    After,
    Both,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Before,
    After,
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

    pub fn events(&mut self, batch: &Batch) -> Result<(), Box<Mismatch>> {
        let Behaviour { design, layout, .. } = self.behaviour;
        let backend = Backend::current();
        let words = layout.outputs.words;
        let stride = layout.inputs.words + 1;
        let mut records = vec![Lanes::ZERO; 64 * stride];
        let count = batch.inputs.len() / stride;
        for start in (0..count).step_by(LANES) {
            backend.gather(&batch.inputs[start * stride..], stride, &mut records);
            backend.gather(&batch.outputs[start * words..], words, &mut self.previous);
            backend.gather(&batch.outputs[(start + 1) * words..], words, &mut self.seen);
            let (inputs, flags) = records.split_at(64 * layout.inputs.words);
            let mut state = self.previous[..design.width()].to_vec();
            let next = self.behaviour.simulate(&state, inputs);
            Sliced.replace(&mut state, flags[flag::CLOCK_RISES], &next);
            let expected = self.behaviour.outputs(&mut Sliced, &state, inputs);
            let wrong = differences(&expected, &self.seen) & flags[flag::OUTPUTS_ARE_DEFINED];
            if let Some(lane) = wrong.first().filter(|lane| start + lane < count) {
                return Err(self.mismatch_at_event(batch, start + lane, lane_of(&expected, lane)));
            }
        }
        Ok(())
    }

    fn mismatch_at_event(&self, batch: &Batch, index: usize, expected: Vec<u64>) -> Box<Mismatch> {
        let layout = self.behaviour.layout;
        let records: Vec<_> =
            batch.inputs.chunks(layout.inputs.words + 1).take(index + 1).collect();
        let has = |record: &[u64], flag| words::bit(&record[layout.inputs.words..], flag);
        let samples = batch.outputs.chunks(layout.outputs.words);
        let events = records[..1]
            .iter()
            .chain(&records)
            .zip(samples)
            .skip(index.saturating_sub(TRACED_EVENTS));
        let trace = events.map(|(record, outputs)| Event {
            is_high: has(record, flag::CLOCK_IS_HIGH),
            inputs: record[..layout.inputs.words].to_vec(),
            outputs: outputs.to_vec(),
        });
        let edges = records.iter().filter(|record| has(record, flag::CLOCK_RISES)).count() as u64;
        let edges = batch.first_clock + edges;
        let moment = if has(records[index], flag::CLOCK_RISES) {
            Moment::AfterEdge(edges - 1)
        } else if has(records[index], flag::CLOCK_IS_HIGH) {
            Moment::WhileHigh(edges - 1)
        } else {
            Moment::BeforeEdge(edges)
        };
        Mismatch::new(layout, self.check, moment, trace.collect(), expected)
    }

    /// Checks clocks, and returns the first one after whose edge the state is `watched`.
    pub fn clocks(
        &mut self,
        batch: &Batch,
        sides: Sides,
        watched: Option<&Bits>,
    ) -> Result<Option<u64>, Box<Mismatch>> {
        let Behaviour { design, layout, .. } = self.behaviour;
        let backend = Backend::current();
        let width = design.width();
        let words = layout.outputs.words;
        let stride = match sides {
            Sides::After => words,
            Sides::Both => 2 * words,
        };
        let clocks = batch.outputs.len() / stride - 1;
        let watched = watched.map(|state| Sliced.word(state));
        let mut found = None;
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

            if sides == Sides::Both {
                backend.gather(&samples[stride..], stride, &mut self.seen);
                let expected = self.behaviour.outputs(&mut Sliced, state, &self.inputs);
                let mut wrong = differences(&expected, &self.seen);
                let is_sync = design.reset.port().is_some() && !design.reset.is_async();
                if batch.first_clock + start as u64 == 0 && is_sync {
                    // Nothing is defined before the first reset.
                    wrong = wrong & !Lanes::below(1);
                }
                faults.extend(first_lane(wrong).map(|lane| (lane, Side::Before, expected)));
            }
            backend.gather(&samples[2 * stride - words..], stride, &mut self.seen);
            let next = self.behaviour.simulate(state, &self.inputs);
            let expected = self.behaviour.outputs(&mut Sliced, &next, &self.inputs);
            let wrong = differences(&expected, &self.seen);
            faults.extend(first_lane(wrong).map(|lane| (lane, Side::After, expected)));

            if let Some((lane, side, expected)) =
                faults.into_iter().min_by_key(|fault| (fault.0, fault.1))
            {
                let expected = lane_of(&expected, lane);
                return Err(self.mismatch_at_clock(batch, stride, start + lane, side, expected));
            }
            let is_watched = watched.as_ref().map(|state| !differences(state, &self.seen));
            found = found.or(is_watched.and_then(first_lane).map(|lane| start + lane));
        }
        Ok(found.map(|index| batch.first_clock + index as u64))
    }

    fn mismatch_at_clock(
        &self,
        batch: &Batch,
        stride: usize,
        index: usize,
        side: Side,
        expected: Vec<u64>,
    ) -> Box<Mismatch> {
        let layout = self.behaviour.layout;
        let words = layout.outputs.words;
        let event = |half: usize| {
            let clock = half / 2;
            let is_high = half % 2 == 1;
            let inputs =
                batch.inputs.chunks(layout.inputs.words).nth(clock).unwrap_or(batch.inputs);
            let start = (clock + 2) * stride - if is_high { words } else { 2 * words };
            Event {
                is_high,
                inputs: inputs.to_vec(),
                outputs: batch.outputs[start..][..words].to_vec(),
            }
        };
        let clock = batch.first_clock + index as u64;
        let (last_half, moment) = match side {
            Side::Before => (2 * index, Moment::BeforeEdge(clock)),
            Side::After => (2 * index + 1, Moment::AfterEdge(clock)),
        };
        let halves = 2 * index.saturating_sub(TRACED_CLOCKS)..=last_half;
        Mismatch::new(layout, self.check, moment, halves.map(event).collect(), expected)
    }
}

fn lane_of(record: &[Lanes], lane: usize) -> Vec<u64> {
    Bits::from_fn(record.len(), |bit| record[bit].get(lane)).words().to_vec()
}

fn differences(a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut differ = Lanes::ZERO;
    for (&a, &b) in a.iter().zip(b) {
        differ = differ | (a ^ b);
    }
    differ
}
