//! What a self-test will do, clock by clock.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::binary::Automaton;
use mlca_generator::automaton::model::{Compactor, Engine};
use mlca_generator::automaton::prng::Stream;
use mlca_generator::math::algebra::{Bits, words};
use mlca_generator::math::logic::Sliced;
use mlca_generator::math::simd::{Backend, LANES, Lanes};

use super::faults::{Weights, signature_errors};
use super::{Coverage, FaultList, Patterns, Plan, SeedRom, grade};
use crate::architecture::Shift;

pub struct Prediction {
    pub signature: Bits,
    pub coverage: Coverage,
    /// For each fault: whether the self-test fails with it.
    pub fails: Vec<bool>,
}

impl Prediction {
    /// The faults with which the self-test passes.
    pub fn escapes(&self) -> Vec<u32> {
        escapes(&self.fails)
    }
}

fn escapes(fails: &[bool]) -> Vec<u32> {
    (0..fails.len() as u32).filter(|&fault| !fails[fault as usize]).collect()
}

/// A stretch of a test: so many patterns without seeds, and then the seeds.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    /// The generator's state at its start.
    pub first: &'a Bits,
    pub unseeded: u64,
    pub seeds: &'a [u8],
}

impl Plan<'_> {
    pub(crate) fn whole_test(&self) -> Stretch<'_> {
        Stretch {
            first: &self.generator.seed,
            unseeded: self.options.patterns,
            seeds: self.seeds(),
        }
    }

    fn patterns_per_seed(&self) -> u64 {
        self.rom.as_ref().map_or(0, |rom| rom.patterns_per_seed)
    }

    /// The generator's channels on each clock.
    pub(crate) fn channel_values(&self, stretch: Stretch) -> impl FnMut() -> Bits + use<> {
        let stage = self.generator.observed().1.after(self.input_taps.clone());
        let width = stage.bits.len();
        let flips = (0..).zip(stretch.seeds).map(|(index, &seed)| {
            let pattern = stretch.unseeded + index * self.patterns_per_seed();
            (
                pattern * self.schedule.clocks_per_pattern(),
                SeedRom::flip(seed, self.generator.width()),
            )
        });
        let mut stream =
            Stream::new(&self.generator.automaton, stage, stretch.first).with_flips(flips);
        let mut block = Vec::new();
        let mut clock = 0;
        move || {
            if clock % LANES == 0 {
                block = [stream.next_block(), &[0]].concat();
            }
            let mut value = vec![0; width.div_ceil(64)];
            words::xor_shifted_down(&mut value, &block, clock % LANES * width);
            clock += 1;
            Bits::from_words(width, value)
        }
    }

    /// What the logic sees in each capture.
    pub fn patterns_of(&self, stretch: Stretch) -> Patterns<'_> {
        let circuit = &self.design.circuit;
        let primary = circuit.primary_inputs();
        let inverted = Bits::from_fn(circuit.inputs, |input| match input.checked_sub(primary) {
            Some(link) => self.scan.links[link].is_inverted,
            None => self.choices.multiplexers.invert(),
        });
        let mut channels = self.channel_values(stretch);
        let shifts = self.schedule.shifts();
        let count = stretch.unseeded + self.patterns_per_seed() * stretch.seeds.len() as u64;
        Patterns::from_records(circuit.inputs, Some(count), move |record| {
            words::xor_into(record, inverted.words());
            for &shift in &shifts {
                let entering = channels();
                for (index, chain) in self.scan.chains.iter().enumerate() {
                    // A bit moves one link on with each later shift, or out of the chain.
                    if shift.later < chain.links.len() {
                        let input = primary + chain.links.start + shift.later;
                        let bit = entering.get(self.driven.len() + index);
                        record[input / 64] ^= u64::from(bit) << (input % 64);
                    }
                }
            }
            for channel in channels().resized(self.driven.len()).ones() {
                words::flip(record, self.driven[channel]);
            }
            Ok(true)
        })
    }

    pub(crate) fn compactor_automaton(&self) -> Result<&Automaton> {
        match &self.compactor.automaton {
            AnyAutomaton::Binary(analysis) => Ok(analysis.automaton()),
            AnyAutomaton::Gfq(_) => Err(Error::internal("the compactor is not binary")),
        }
    }

    fn signature(&self, progress: &dyn Progress) -> Result<Bits> {
        let circuit = &self.design.circuit;
        let primary = circuit.primary_outputs();
        let shifts = self.schedule.shifts();
        let mut compactor = Compactor::new(self.compactor_automaton()?, &self.compactor.seed);
        let mut channels = self.channel_values(self.whole_test());
        // The first load unloads nothing.
        for _ in &shifts {
            channels();
        }
        let mut patterns = self.patterns_of(self.whole_test());
        while let Some(block) = patterns.next_block()? {
            // The fault simulation beside it counts the progress. This only heeds an interrupt.
            progress.advance(0);
            let mut outputs = circuit.evaluate(&mut Sliced, &block.inputs[..circuit.inputs]);
            for chain in &self.scan.chains {
                for link in chain.links.clone() {
                    let inverts = self.scan.links[link].is_inverted ^ chain.inverts;
                    outputs[primary + link] = outputs[primary + link] ^ Lanes::all(inverts);
                }
            }
            for lane in 0..block.count {
                let response = Bits::from_fn(outputs.len(), |output| outputs[output].get(lane));
                compactor.absorb(&response.resized(primary));
                channels();
                let mut entered = Vec::new();
                for shift in &shifts {
                    entered.push(channels());
                    let leaving = self.leaving(*shift, &response, &entered);
                    let mut data = Bits::zero(primary + self.chains());
                    words::xor_shifted(data.words_mut(), leaving.words(), primary);
                    compactor.absorb(&data);
                }
            }
        }
        Ok(compactor.signature().clone())
    }

    /// The chains' ends in a shift. Once a chain has given its response, it gives back what has
    /// entered it since.
    fn leaving(&self, shift: Shift, response: &Bits, entered: &[Bits]) -> Bits {
        let primary = self.design.circuit.primary_outputs();
        Bits::from_fn(self.chains(), |index| {
            let chain = &self.scan.chains[index];
            match chain.link_leaving_in(shift) {
                Some(link) => response.get(primary + link),
                None => {
                    entered[shift.earlier - chain.links.len()].get(self.driven.len() + index)
                        ^ chain.inverts
                }
            }
        })
    }

    pub fn weights(&self) -> Result<Weights> {
        let cells = self.compactor.width();
        let primary = self.design.circuit.primary_outputs();
        let engine = Engine::new(self.compactor_automaton()?);
        let backend = Backend::current();
        // For each cell: where a flip of it has gone after 511, 510, ... 0 more patterns.
        let mut of_cells = Vec::new();
        let mut block_later = Vec::new();
        for cell in 0..cells {
            let states = self.compactor.automaton.states(&Bits::unit(cells, cell));
            let pattern_starts = states.step_by(self.schedule.clocks_per_pattern() as usize);
            let mut later = Vec::from_iter(pattern_starts.take(LANES + 1));
            block_later.extend(later.pop().map(|state| state.words()[0]));
            later.reverse();
            of_cells.push(engine.load(backend, &later));
        }
        let mut of_outputs = vec![Vec::new(); self.design.circuit.outputs];
        // Each round of this loop stands one clock further from the end of a pattern.
        for &shift in self.schedule.shifts().iter().rev() {
            for (index, chain) in self.scan.chains.iter().enumerate() {
                if let Some(link) = chain.link_leaving_in(shift) {
                    of_outputs[primary + link] = of_cells[(primary + index) % cells].clone();
                }
            }
            for states in &mut of_cells {
                engine.step(backend, states, None);
            }
        }
        for (output, weights) in of_outputs[..primary].iter_mut().enumerate() {
            weights.clone_from(&of_cells[output % cells]);
        }
        Ok(Weights { of_outputs, block_later })
    }

    /// For each fault: whether it changes the signature.
    fn fails(&self, faults: &FaultList, progress: &dyn Progress) -> Result<Vec<bool>> {
        let patterns = self.patterns_of(self.whole_test());
        signature_errors(faults, &faults.all(), patterns, &self.weights()?, progress)
    }

    /// The faults that leave the signature as it is.
    pub fn escapes(&self, faults: &FaultList, progress: &dyn Progress) -> Result<Vec<u32>> {
        Ok(escapes(&self.fails(faults, progress)?))
    }

    pub fn predict(&self, faults: &FaultList, progress: &dyn Progress) -> Result<Prediction> {
        let simulate = || {
            let coverage = grade(faults, self.patterns_of(self.whole_test()), progress)?;
            Ok::<_, Error>((coverage, self.fails(faults, progress)?))
        };
        let (simulated, signature) = rayon::join(simulate, || self.signature(progress));
        let (coverage, fails) = simulated?;
        Ok(Prediction { signature: signature?, coverage, fails })
    }
}
