//! The output bits at speed. States are stepped one after another, and the output stage then runs
//! bit-sliced over 512 clocks at a time.

use std::collections::VecDeque;

use super::{Join, OutputStage};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::gfq::FieldAutomaton;
use crate::automaton::model::{Engine, Stepper};
use crate::math::algebra::{Bits, words};
use crate::math::simd::{Backend, Kernel, LANES, Lanes, Vector};

enum Cells {
    Binary(Stepper, Bits),
    Gfq(FieldRun),
}

pub struct Stream {
    stage: OutputStage,
    source: Cells,
    /// Applies the injections to a run of the base, which is far faster than stepping with them.
    disguise: Option<Engine>,
    /// The clocks that have been given, and the flips that are still to come.
    clock: u64,
    flips: VecDeque<(u64, Bits)>,
    /// The low bit of each cell, for each clock of a block.
    records: Vec<u64>,
    cells: Vec<Lanes>,
    terms: Vec<Lanes>,
    outputs: Vec<Lanes>,
    packed: Vec<u64>,
}

impl Stream {
    pub fn new(automaton: &AnyAutomaton, stage: OutputStage, first: &Bits) -> Self {
        let mut disguise = None;
        let source = match automaton {
            AnyAutomaton::Binary(analysis) if analysis.automaton().spliced().is_none() => {
                let automaton = analysis.automaton();
                let mut first = first.clone();
                automaton.disguise(&mut first);
                disguise = Some(Engine::new(automaton));
                Cells::Binary(Stepper::new(&automaton.base()), first)
            }
            AnyAutomaton::Binary(analysis) => {
                Cells::Binary(Stepper::new(analysis.automaton()), first.clone())
            }
            AnyAutomaton::Gfq(analysis) => Cells::Gfq(FieldRun::new(&analysis.automaton, first)),
        };
        let stride = automaton.cells().div_ceil(64);
        let out_bits = stage.bits.len();
        Self {
            terms: vec![Lanes::ZERO; stage.terms.len()],
            stage,
            source,
            disguise,
            clock: 0,
            flips: VecDeque::new(),
            records: vec![0; LANES * stride],
            cells: vec![Lanes::ZERO; 64 * stride],
            outputs: vec![Lanes::ZERO; out_bits.next_multiple_of(64)],
            packed: vec![0; LANES * out_bits / 64],
        }
    }

    /// XORs each of these into the state of a plain binary automaton at its clock, in order.
    pub fn with_flips(self, flips: impl IntoIterator<Item = (u64, Bits)>) -> Self {
        Self { flips: flips.into_iter().collect(), ..self }
    }

    /// The next 512 clocks, as one [`Lanes`] for each output bit.
    pub fn next_lanes(&mut self) -> &[Lanes] {
        let backend = Backend::current();
        match &mut self.source {
            Cells::Binary(stepper, state) => {
                let stride = self.records.len() / LANES;
                let mut recorded = 0;
                while let Some((clock, flip)) =
                    self.flips.front().filter(|it| it.0 < self.clock + LANES as u64)
                {
                    let end = stride * (clock - self.clock) as usize;
                    stepper.record(state, &mut self.records[recorded..end]);
                    *state ^= flip;
                    recorded = end;
                    self.flips.pop_front();
                }
                stepper.record(state, &mut self.records[recorded..]);
                self.clock += LANES as u64;
            }
            Cells::Gfq(run) => backend.vectorize(
                #[inline(always)]
                || run.record(&mut self.records),
            ),
        }
        backend.gather(&self.records, self.records.len() / LANES, &mut self.cells);
        backend.run(&mut *self);
        &self.outputs[..self.stage.bits.len()]
    }

    /// The next 512 output words end to end, lowest bit first.
    pub fn next_block(&mut self) -> &[u64] {
        let out_bits = self.next_lanes().len();
        self.outputs[out_bits..].fill(Lanes::ZERO);
        let columns = Backend::current().scatter(&mut self.outputs);
        if out_bits == 32 {
            let pairs = self.packed.iter_mut().zip(columns.chunks_exact(2));
            pairs.for_each(|(word, pair)| *word = pair[0] | pair[1] << 32);
        } else {
            self.packed.fill(0);
            for (index, word) in columns.iter().enumerate() {
                words::xor_shifted(
                    &mut self.packed,
                    &[*word],
                    index % LANES * out_bits + index / LANES * 64,
                );
            }
        }
        &self.packed
    }
}

impl Kernel for &mut Stream {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        if let Some(engine) = &self.disguise {
            engine.disguise::<V>(&mut self.cells);
        }
        for (value, term) in self.terms.iter_mut().zip(&self.stage.terms) {
            let mut inputs = [V::splat(0); 4];
            for ((input, cell), is_inverted) in
                inputs.iter_mut().zip(term.cells).zip(term.is_inverted)
            {
                *input = V::load(&self.cells[cell]) ^ V::splat(words::mask(is_inverted));
            }
            let first = inputs[0] & inputs[1];
            let second = inputs[2] & inputs[3];
            *value = if term.join == Join::Xor { first ^ second } else { first | second }.store();
        }
        for (output, bit) in self.outputs.iter_mut().zip(&self.stage.bits) {
            let mut sum = V::splat(0);
            for &tap in &bit.taps {
                sum = sum ^ V::load(&self.cells[tap]);
            }
            for &term in &bit.terms {
                sum = sum ^ V::load(&self.terms[term]);
            }
            if let Some([first, second]) = bit.either {
                sum = sum ^ (V::load(&self.terms[first]) | V::load(&self.terms[second]));
            }
            *output = sum.store();
        }
    }
}

/// A run over GF(q), laid out so that the compiler can vectorize across the cells.
struct FieldRun {
    q: u32,
    /// Each rule's a, d and b, padded with zeros to whole words of cells.
    factors: [Vec<u32>; 3],
    /// The cells between two zeros.
    cells: Vec<u32>,
    next: Vec<u32>,
}

impl FieldRun {
    fn new(automaton: &FieldAutomaton, first: &Bits) -> Self {
        let length = automaton.width().next_multiple_of(64);
        let padded = |values: Vec<u8>, length| {
            values.into_iter().map(u32::from).chain(std::iter::repeat(0)).take(length).collect()
        };
        Self {
            q: automaton.field.order().into(),
            factors: [0, 1, 2].map(|side| {
                padded(automaton.rules.iter().map(|rule| rule[side]).collect(), length)
            }),
            cells: padded([vec![0], automaton.unpack(first)].concat(), length + 2),
            next: vec![0; length + 2],
        }
    }

    #[inline(always)]
    fn record(&mut self, records: &mut [u64]) {
        let q = self.q;
        let [a, d, b] = &self.factors;
        // A sum is below 3 q^2, so its product with this fits, and the quotient is at most 1 short.
        let length = a.len();
        let reciprocal = (1 << 22) / q;
        for record in records.chunks_exact_mut(length / 64) {
            for (word, cells) in record.iter_mut().zip(self.cells[1..].chunks_exact(64)) {
                let half = |cells: &[u32]| {
                    cells.iter().zip(0..32).fold(0, |all, (cell, bit)| all | (cell & 1) << bit)
                };
                *word = u64::from(half(&cells[..32])) | u64::from(half(&cells[32..])) << 32;
            }
            let left = &self.cells[..length];
            let centre = &self.cells[1..=length];
            let right = &self.cells[2..length + 2];
            let next = &mut self.next[1..=length];
            let d = &d[..length];
            let b = &b[..length];
            for i in 0..length {
                let sum = (a[i].wrapping_mul(left[i]))
                    .wrapping_add(d[i].wrapping_mul(centre[i]))
                    .wrapping_add(b[i].wrapping_mul(right[i]));
                let rest = sum.wrapping_sub((sum.wrapping_mul(reciprocal) >> 22).wrapping_mul(q));
                next[i] = rest.min(rest.wrapping_sub(q));
            }
            std::mem::swap(&mut self.cells, &mut self.next);
        }
    }
}
