//! A self-test's hardware and schedule, and what it will do, clock by clock.
//!
//! Each pattern takes `chain_length` shifts and one capture, and a last round of shifts unloads the
//! chains. The generator steps on every clock. Its first channels drive the primary inputs, and
//! the rest the chains. The compactor takes the primary outputs in a capture, and the chains' ends
//! in every shift after the first capture.

use super::faults::{Weights, signature_errors};
use super::links::{Link, links, multiplexers_invert};
use super::{Coverage, FaultList, Options, Patterns, grade};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::Automaton;
use crate::automaton::model::{Compactor, Engine};
use crate::automaton::prng::{OutputStage, Stream};
use crate::design::{Design, Kind, Language, Need, Spec, check_name};
use crate::error::{Error, Result};
use crate::math::algebra::{Bits, words};
use crate::math::logic::Sliced;
use crate::math::simd::{Backend, LANES};
use crate::netlist::Testable;
use crate::netlist::schematic::Origin;
use crate::progress::Progress;

/// How long the circuit is reset at the end of a test, if it is. A power of two.
pub const RESET_CLOCKS: u64 = 8;

pub struct Plan<'a> {
    pub design: &'a Testable,
    pub options: Options,
    /// The primary inputs that have a channel. Any other is not read.
    pub driven: Vec<usize>,
    /// If they do not come from the phase shifter, the cells that each of those inputs sums.
    pub input_taps: Vec<Vec<usize>>,
    /// The generator's state in the last clock, if that takes the place of a pattern counter.
    pub last_state: Option<Bits>,
    pub links: Vec<Link>,
    /// Whether each flip-flop holds the inverse of the bit that entered its chain.
    pub is_inverted: Vec<bool>,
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

/// Single cells, then pairs ever further apart, then those with a third cell.
fn plain_taps(cells: usize, count: usize) -> Vec<Vec<usize>> {
    let taps = |index: usize| {
        let (round, first) = (index / cells, index % cells);
        let second = (round > 0).then(|| (first + 1 + (round + 3) % (cells / 2).max(1)) % cells);
        let third = (2 * round > cells).then(|| (first + cells / 2 + 2 * round / cells) % cells);
        Vec::from_iter(indexmap::IndexSet::<_>::from_iter(
            [Some(first), second, third].into_iter().flatten(),
        ))
    };
    (0..count).map(taps).collect()
}

impl<'a> Plan<'a> {
    /// `generator_for` is given the channels, and the clocks that they must last.
    pub fn new(
        design: &'a Testable,
        options: Options,
        generator_for: impl FnOnce(usize, u64) -> Result<Design>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let Options { ref name, patterns, chains, signature_width, .. } = options;
        options.ports.check_roles(&["clk", "rst", "rst_n"])?;
        let (circuit, flops) = (&design.circuit, design.circuit.flip_flops);
        let chains = chains.unwrap_or(flops.isqrt());
        if chains > flops || (chains == 0 && flops > 0) {
            let cause =
                format!("the circuit has {flops} flip-flops, which cannot make {chains} chains");
            return Err(Error::input(cause, "change --chains, or drop it"));
        }
        let chain_length = flops.div_ceil(chains.max(1));
        let clocks = test_clocks(patterns, chain_length);
        let is_read = foldhash::HashSet::from_iter(&circuit.pins);
        let has_channel = |&input: &usize| {
            is_read.contains(&(input as u32))
                || design.schematic.origin == Origin::Bench
                || input + chains == 0
        };
        let driven = Vec::from_iter((0..circuit.primary_inputs()).filter(has_channel));
        // Standard cells are paid for by area. An input is read once in a pattern, so it needs no phase.
        let is_lean = design.library.is_some();
        let unshifted = if is_lean && chains > 0 { driven.len() } else { 0 };
        let mut generator = generator_for(driven.len() - unshifted + chains, clocks)?;
        let input_taps = plain_taps(generator.width(), unshifted);
        let never_repeats = generator
            .orbit
            .as_ref()
            .is_some_and(|orbit| orbit.tail == 0 && orbit.period > clocks.into());
        let last_state = (is_lean && never_repeats)
            .then(|| generator.subject.jump(&generator.seed, &(clocks - 1).into()))
            .transpose()?;
        let mut misr = Spec::default();
        (misr.automaton.width, misr.core.data_width) =
            (Some(signature_width), Some(circuit.primary_outputs() + chains));
        misr.automaton.min_cost = Some(is_lean);
        let mut compactor = misr.model(Kind::Misr, Need::Core, progress)?;
        (generator.name, compactor.name) =
            (format!("{name}_generator"), format!("{name}_compactor"));
        check_name(name, Language::Verilog).and(check_name(&compactor.name, Language::Verilog))?;
        let (links, is_inverted) = (links(design)?, Vec::new());
        let mut plan = Self {
            design,
            options,
            driven,
            input_taps,
            last_state,
            links,
            is_inverted,
            chains,
            chain_length,
            generator,
            compactor,
        };
        for chain in 0..chains {
            let mut parity = false;
            for link in &plan.links[plan.chain(chain)] {
                plan.is_inverted.push(parity ^ link.inverts_in);
                parity ^= link.inverts_in ^ link.inverts_out;
            }
        }
        Ok(plan)
    }

    /// From the clock after `start` to the one that raises `done`.
    pub fn clocks(&self) -> u64 {
        test_clocks(self.options.patterns, self.chain_length)
            + if self.options.resets_after { RESET_CLOCKS } else { 0 }
    }

    /// Whether a bit that passes through a whole chain comes out inverted.
    fn inverts(&self, chain: usize) -> bool {
        let last = self.chain(chain).end - 1;
        self.is_inverted[last] ^ self.links[last].inverts_out
    }

    /// The flip-flops of a chain, from where bits enter. Lengths differ by at most one.
    pub fn chain(&self, chain: usize) -> std::ops::Range<usize> {
        let start = |chain: usize| chain * self.links.len() / self.chains;
        start(chain)..start(chain + 1)
    }

    /// The generator's channels on each clock.
    fn channels(&self) -> impl FnMut() -> Bits + use<> {
        let (mut stage, mut block, mut clock) =
            (OutputStage::linear(self.input_taps.clone()), Vec::new(), 0);
        stage.bits.extend(self.generator.observed().1.bits);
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
        let (mut channels, primary) = (self.channels(), self.design.circuit.primary_inputs());
        let inverts = multiplexers_invert(self.design);
        let inverted = Bits::from_fn(self.design.circuit.inputs, |input| {
            input.checked_sub(primary).map_or(inverts, |flop| self.is_inverted[flop])
        });
        Patterns::from_records(
            self.design.circuit.inputs,
            Some(self.options.patterns),
            move |record| {
                words::xor_into(record, inverted.words());
                for depth in (0..self.chain_length).rev() {
                    for chain in channels()
                        .ones()
                        .filter_map(|channel| channel.checked_sub(self.driven.len()))
                    {
                        self.chain(chain)
                            .nth(depth)
                            .into_iter()
                            .for_each(|flop| words::flip(record, primary + flop));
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
        match &self.compactor.subject {
            AnyAutomaton::Binary(analysis) => Ok(analysis.automaton()),
            AnyAutomaton::Gfq(_) => Err(Error::internal("the compactor is not binary")),
        }
    }

    fn signature(&self) -> Result<Bits> {
        let (circuit, primary) = (&self.design.circuit, self.design.circuit.primary_outputs());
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
                        Some(flop) => {
                            outputs[primary + flop].get(lane)
                                ^ self.is_inverted[flop]
                                ^ self.inverts(chain)
                        }
                        None => entering[0].get(self.driven.len() + chain) ^ self.inverts(chain),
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
        let (subject, n, primary) = (
            &self.compactor.subject,
            self.compactor.width(),
            self.design.circuit.primary_outputs(),
        );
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

    pub fn predict(&self, faults: &FaultList, progress: &dyn Progress) -> Result<Prediction> {
        Ok(Prediction {
            signature: self.signature()?,
            coverage: grade(faults, self.applied_patterns(), progress)?,
            fails: signature_errors(faults, self.applied_patterns(), &self.weights()?, progress)?,
        })
    }
}
