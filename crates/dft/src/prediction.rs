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
use super::links::multiplexers_invert;
use super::{Coverage, FaultList, Patterns, Plan, Store, grade};

pub struct Prediction {
    pub signature: Bits,
    pub coverage: Coverage,
    /// For each fault: whether the self-test fails with it.
    pub fails: Vec<bool>,
}

impl Prediction {
    /// The faults with which the self-test passes.
    pub fn escapes(&self) -> Vec<u32> {
        (0..).zip(&self.fails).filter(|it| !it.1).map(|it| it.0).collect()
    }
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
    fn whole_test(&self) -> Stretch<'_> {
        Stretch {
            first: &self.generator.seed,
            unseeded: self.options.patterns,
            seeds: self.seeds(),
        }
    }

    /// The generator's channels on each clock.
    fn channels(&self, stretch: Stretch) -> impl FnMut() -> Bits + use<> {
        let stage = self.generator.observed().1.after(self.input_taps.clone());
        let (mut block, mut clock) = (Vec::new(), 0);
        let width = stage.bits.len();
        let flips = self.store.iter().flat_map(|store| {
            (0..).zip(stretch.seeds).map(move |(index, &seed)| {
                let pattern = stretch.unseeded + index * store.patterns_per_seed;
                (pattern * self.clocks_per_pattern(), Store::flip(seed, self.generator.width()))
            })
        });
        let mut stream =
            Stream::new(&self.generator.automaton, stage, stretch.first).with_flips(flips);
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
        let (mut channels, primary) =
            (self.channels(stretch), self.design.circuit.primary_inputs());
        let chains = Vec::from_iter((0..self.chains).map(|chain| self.chain(chain)));
        let seeded =
            self.store.as_ref().map_or(0, |it| it.patterns_per_seed) * stretch.seeds.len() as u64;
        let inverts = multiplexers_invert(self.design);
        let inverted = Bits::from_fn(self.design.circuit.inputs, |input| {
            input.checked_sub(primary).map_or(inverts, |flop| self.is_inverted[flop])
        });
        Patterns::from_records(
            self.design.circuit.inputs,
            Some(stretch.unseeded + seeded),
            move |record| {
                words::xor_into(record, inverted.words());
                for depth in (0..self.chain_length).rev() {
                    let entering = channels();
                    for (chain, flops) in chains.iter().enumerate().filter(|it| depth < it.1.len())
                    {
                        let input = primary + flops.start + depth;
                        record[input / 64] ^=
                            u64::from(entering.get(self.driven.len() + chain)) << (input % 64);
                    }
                }
                channels()
                    .resized(self.driven.len())
                    .ones()
                    .for_each(|channel| words::flip(record, self.driven[channel]));
                Ok(true)
            },
        )
    }

    fn compactor_automaton(&self) -> Result<&Automaton> {
        match &self.compactor.automaton {
            AnyAutomaton::Binary(analysis) => Ok(analysis.automaton()),
            AnyAutomaton::Gfq(_) => Err(Error::internal("the compactor is not binary")),
        }
    }

    fn signature(&self) -> Result<Bits> {
        let (circuit, primary) = (&self.design.circuit, self.design.circuit.primary_outputs());
        let automaton = self.compactor_automaton()?;
        let (mut compactor, mut channels) =
            (Compactor::new(automaton, &self.compactor.seed), self.channels(self.whole_test()));
        (0..self.chain_length).for_each(|_| drop(channels()));
        let mut patterns = self.patterns_of(self.whole_test());
        let chains = Vec::from_iter((0..self.chains).map(|it| (self.chain(it), self.inverts(it))));
        while let Some(block) = patterns.next_block()? {
            let mut outputs = circuit.evaluate(&mut Sliced, &block.inputs[..circuit.inputs]);
            for (flops, inverts) in &chains {
                for flop in flops.clone() {
                    let output = &mut outputs[primary + flop];
                    *output = *output ^ Lanes::all(self.is_inverted[flop] ^ inverts);
                }
            }
            for lane in 0..block.count {
                let response = Bits::from_fn(outputs.len(), |output| outputs[output].get(lane));
                compactor.absorb(&response.resized(primary));
                channels();
                let mut first_entering = None;
                for shift in 0..self.chain_length {
                    let entering = first_entering.get_or_insert(channels());
                    // A short chain ends by giving back the first bit that entered it.
                    let leaving = Bits::from_fn(self.chains, |chain| {
                        let (flops, inverts) = &chains[chain];
                        match flops.clone().nth_back(shift) {
                            Some(flop) => response.get(primary + flop),
                            None => entering.get(self.driven.len() + chain) ^ inverts,
                        }
                    });
                    let mut data = Bits::zero(primary + self.chains);
                    words::xor_shifted(data.words_mut(), leaving.words(), primary);
                    compactor.absorb(&data);
                }
            }
        }
        Ok(compactor.signature().clone())
    }

    pub fn weights(&self) -> Result<Weights> {
        let (automaton, n, primary) = (
            &self.compactor.automaton,
            self.compactor.width(),
            self.design.circuit.primary_outputs(),
        );
        let engine = Engine::new(self.compactor_automaton()?);
        let backend = Backend::current();
        // For each cell: where a flip of it has gone after 511, 510, ... 0 more patterns.
        let (mut of_cells, mut block_later) = (Vec::new(), Vec::new());
        for cell in 0..n {
            let later = automaton.states(&Bits::unit(n, cell)).step_by(self.chain_length + 1);
            let mut later: Vec<_> = later.take(LANES + 1).collect();
            block_later.extend(later.pop().map(|state| state.words()[0]));
            later.reverse();
            of_cells.push(engine.load(backend, &later));
        }
        let mut of_outputs = vec![Vec::new(); self.design.circuit.outputs];
        // Each round of this loop stands one clock further from the end of a pattern.
        for shift in (0..self.chain_length).rev() {
            for (chain, flop) in (0..self.chains)
                .filter_map(|chain| Some((chain, self.chain(chain).nth_back(shift)?)))
            {
                of_outputs[primary + flop] = of_cells[(primary + chain) % n].clone();
            }
            of_cells.iter_mut().for_each(|cells| engine.step(backend, cells, None));
        }
        (0..primary).for_each(|output| of_outputs[output] = of_cells[output % n].clone());
        Ok(Weights { of_outputs, block_later })
    }

    /// The faults that leave the signature as it is.
    pub fn escapes(&self, faults: &FaultList, progress: &dyn Progress) -> Result<Vec<u32>> {
        let (mut all, patterns) = (faults.all(), self.patterns_of(self.whole_test()));
        let fails = signature_errors(faults, &all, patterns, &self.weights()?, progress)?;
        all.retain(|&fault| !fails[fault as usize]);
        Ok(all)
    }

    pub fn predict(&self, faults: &FaultList, progress: &dyn Progress) -> Result<Prediction> {
        let simulate = || {
            let coverage = grade(faults, self.patterns_of(self.whole_test()), progress)?;
            let mut fails = vec![true; faults.collapsed.len()];
            self.escapes(faults, progress)?.into_iter().for_each(|it| fails[it as usize] = false);
            Ok((coverage, fails))
        };
        let (simulated, signature) = rayon::join(simulate, || self.signature());
        let ((coverage, fails), signature) = (simulated?, signature?);
        Ok(Prediction { signature, coverage, fails })
    }
}
