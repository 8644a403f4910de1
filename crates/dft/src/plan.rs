//! A self-test's hardware and schedule.
//!
//! Each pattern takes `chain_length` shifts and one capture, and a last round of shifts unloads the
//! chains. The generator steps on every clock. Its first channels drive the primary inputs, and
//! the rest the chains. The compactor takes the primary outputs in a capture, and the chains' ends
//! in every shift after the first capture. Stored seeds follow the random patterns.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::design::{Design, Kind, Language, Need, Spec, check_name};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::Testable;
use mlca_netlist::schematic::Origin;

use super::links::{Link, links};
use super::{Options, Store};

/// How long the circuit is reset at the end of a test, if it is. A power of two.
pub const RESET_CLOCKS: u64 = 8;

/// The fewest patterns that the channels of a reseeded generator are apart.
const SEEDED_SPAN: u64 = 1024;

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
    pub store: Option<Store>,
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
        store: Option<Store>,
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
        // But a seed can set only inputs that are independent, and it changes the last state.
        let is_spare = is_lean && store.is_none();
        let unshifted = if is_spare && chains > 0 { driven.len() } else { 0 };
        // The seeds are not counted yet, and they too need channels that are apart.
        let span = if store.is_some() {
            test_clocks(patterns.max(SEEDED_SPAN), chain_length)
        } else {
            clocks
        };
        let mut generator = generator_for(driven.len() - unshifted + chains, span)?;
        let input_taps = plain_taps(generator.width(), unshifted);
        let never_repeats = generator
            .orbit
            .as_ref()
            .is_some_and(|orbit| orbit.tail == 0 && orbit.period > clocks.into());
        let last_state = (is_spare && never_repeats)
            .then(|| generator.automaton.jump(&generator.seed, &(clocks - 1).into()))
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
            store,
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

    /// The random ones, and those that follow the seeds.
    pub fn patterns(&self) -> u64 {
        self.options.patterns + self.store.as_ref().map_or(0, Store::patterns)
    }

    pub fn external_store(&self) -> Option<&Store> {
        self.store.as_ref().filter(|store| store.is_external)
    }

    pub fn seeds(&self) -> &[u8] {
        self.store.as_ref().map_or(&[], |store| &store.seeds)
    }

    pub fn clocks_per_pattern(&self) -> u64 {
        self.chain_length as u64 + 1
    }

    /// From the clock after `start` to the one that raises `done`.
    pub fn clocks(&self) -> u64 {
        test_clocks(self.patterns(), self.chain_length)
            + if self.options.resets_after { RESET_CLOCKS } else { 0 }
    }

    /// Whether a bit that passes through a whole chain comes out inverted.
    pub(super) fn inverts(&self, chain: usize) -> bool {
        let last = self.chain(chain).end - 1;
        self.is_inverted[last] ^ self.links[last].inverts_out
    }

    /// The flip-flops of a chain, from where bits enter. Lengths differ by at most one.
    pub fn chain(&self, chain: usize) -> std::ops::Range<usize> {
        let start = |chain: usize| chain * self.links.len() / self.chains;
        start(chain)..start(chain + 1)
    }
}
