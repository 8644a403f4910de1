//! A self-test's hardware and schedule, and what it will do, clock by clock.
//!
//! Each pattern takes `chain_length` shifts and one capture, and a last round of shifts unloads the
//! chains. The generator steps on every clock. Its first channels drive the primary inputs, and
//! the rest the chains. The compactor takes the primary outputs in a capture, and the chains' ends
//! in every shift after the first capture.

use super::faults::{Weights, signature_errors};
use super::{Circuit, Coverage, FaultList, Patterns, generator_for, grade};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::Automaton;
use crate::automaton::model::{Compactor, Engine};
use crate::automaton::prng::Stream;
use crate::design::{Design, Kind, Language, Need, Spec, check_name};
use crate::error::{Error, Result};
use crate::math::algebra::{Bits, words};
use crate::math::logic::Sliced;
use crate::math::simd::{Backend, LANES};
use crate::progress::Progress;

pub struct Plan<'a> {
    pub circuit: &'a Circuit,
    pub name: String,
    pub patterns: u64,
    pub chains: usize,
    pub chain_length: usize,
    pub generator: Design,
    pub compactor: Design,
}

pub struct Prediction {
    pub signature: Bits,
    pub coverage: Coverage,
    /// For each fault: whether the self-test fails with it.
    pub fails: Vec<bool>,
}

fn test_clocks(patterns: u64, chain_length: usize) -> u64 {
    patterns * (chain_length as u64 + 1) + chain_length as u64
}

impl<'a> Plan<'a> {
    /// `spec` may choose the generator.
    pub fn new(
        circuit: &'a Circuit,
        name: &str,
        patterns: u64,
        chains: Option<usize>,
        signature_width: usize,
        spec: &Spec,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let flops = circuit.flip_flops.len();
        let chains = chains.unwrap_or(flops.isqrt());
        if chains > flops || (chains == 0 && flops > 0) {
            let cause =
                format!("the circuit has {flops} flip-flops, which cannot make {chains} chains");
            return Err(Error::input(cause, "change --chains, or drop it"));
        }
        let chain_length = flops.div_ceil(chains.max(1));
        let clocks = test_clocks(patterns, chain_length);
        let mut generator =
            generator_for(spec, circuit.primary_inputs() + chains, clocks, true, progress)?;
        let mut misr = Spec::default();
        (misr.automaton.width, misr.core.data_width) =
            (Some(signature_width), Some(circuit.primary_outputs() + chains));
        let mut compactor = misr.model(Kind::Misr, Need::Core, progress)?;
        (generator.name, compactor.name) =
            (format!("{name}_generator"), format!("{name}_compactor"));
        check_name(name, Language::Verilog).and(check_name(&compactor.name, Language::Verilog))?;
        Ok(Self {
            circuit,
            name: name.to_owned(),
            patterns,
            chains,
            chain_length,
            generator,
            compactor,
        })
    }

    /// From the clock after `start` to the one that raises `done`.
    pub fn clocks(&self) -> u64 {
        test_clocks(self.patterns, self.chain_length)
    }

    /// The flip-flops of a chain, from where bits enter. Lengths differ by at most one.
    pub fn chain(&self, chain: usize) -> std::ops::Range<usize> {
        let start = |chain: usize| chain * self.circuit.flip_flops.len() / self.chains;
        start(chain)..start(chain + 1)
    }

    /// The generator's channels on each clock.
    fn channels(&self) -> impl FnMut() -> Bits + use<> {
        let (stage, mut block, mut clock) = (self.generator.observed().1, Vec::new(), 0);
        let width = stage.bits.len();
        let mut stream = Stream::new(&self.generator.subject, stage, &self.generator.seed);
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
    fn applied_patterns(&self) -> Patterns<'_> {
        let (mut channels, primary) = (self.channels(), self.circuit.primary_inputs());
        Patterns::from_records(self.circuit.inputs, Some(self.patterns), move |record| {
            for depth in (0..self.chain_length).rev() {
                for chain in channels().ones().filter_map(|channel| channel.checked_sub(primary)) {
                    self.chain(chain)
                        .nth(depth)
                        .into_iter()
                        .for_each(|flop| words::flip(record, primary + flop));
                }
            }
            words::xor_into(record, channels().resized(primary).words());
            Ok(true)
        })
    }

    fn compactor_automaton(&self) -> Result<&Automaton> {
        match &self.compactor.subject {
            AnyAutomaton::Binary(analysis) => Ok(analysis.automaton()),
            AnyAutomaton::Gfq(_) => Err(Error::internal("the compactor is not binary")),
        }
    }

    fn signature(&self) -> Result<Bits> {
        let (circuit, primary) = (self.circuit, self.circuit.primary_outputs());
        let automaton = self.compactor_automaton()?;
        let (mut compactor, mut channels) =
            (Compactor::new(automaton, &self.compactor.seed), self.channels());
        (0..self.chain_length).for_each(|_| drop(channels()));
        let mut patterns = self.applied_patterns();
        while let Some(block) = patterns.next_block()? {
            let outputs = circuit.evaluate(&mut Sliced, &block.inputs[..circuit.inputs]);
            for lane in 0..block.count {
                compactor.absorb(&Bits::from_fn(primary, |output| outputs[output].get(lane)));
                channels();
                let entering: Vec<_> = (0..self.chain_length).map(|_| channels()).collect();
                for shift in 0..self.chain_length {
                    // A short chain ends by giving back the first bit that entered it.
                    let leaving = |chain| match self.chain(chain).nth_back(shift) {
                        Some(flop) => outputs[primary + flop].get(lane),
                        None => entering[0].get(circuit.primary_inputs() + chain),
                    };
                    compactor.absorb(&Bits::from_fn(primary + self.chains, |bit| {
                        bit.checked_sub(primary).is_some_and(leaving)
                    }));
                }
            }
        }
        Ok(compactor.signature().clone())
    }

    fn weights(&self) -> Result<Weights> {
        let (subject, n, primary) =
            (&self.compactor.subject, self.compactor.width(), self.circuit.primary_outputs());
        let engine = Engine::new(self.compactor_automaton()?);
        let backend = Backend::current();
        // For each cell: where a flip of it has gone after 511, 510, ... 0 more patterns.
        let (mut of_cells, mut block_later) = (Vec::new(), Vec::new());
        for cell in 0..n {
            let later = subject.states(&Bits::unit(n, cell)).step_by(self.chain_length + 1);
            let mut later: Vec<_> = later.take(LANES + 1).collect();
            block_later.extend(later.pop().map(|state| state.words()[0]));
            later.reverse();
            of_cells.push(engine.load(backend, &later));
        }
        let mut of_outputs = vec![Vec::new(); self.circuit.outputs];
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

    pub fn predict(&self, faults: &FaultList, progress: &dyn Progress) -> Result<Prediction> {
        Ok(Prediction {
            signature: self.signature()?,
            coverage: grade(faults, self.applied_patterns(), progress)?,
            fails: signature_errors(faults, self.applied_patterns(), &self.weights()?, progress)?,
        })
    }
}
