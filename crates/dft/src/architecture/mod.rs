//! A self-test as one value. Prediction, insertion, RTL, constraints and checks all read a [`Plan`].
//!
//! The generator's first channels drive the primary inputs, and the rest the chains. The compactor
//! takes the primary outputs in a capture, and the chains' ends in every shift after the first
//! capture. Stored seeds follow the random patterns.

mod chains;
mod choices;
mod compactor;
mod options;
mod promises;
mod safety;
mod schedule;
mod seed_rom;

pub use chains::{Chain, Domain, Link, Method, Scan};
pub use choices::{Choices, CompactorRules, Cores, End, InputSource, Multiplexers};
use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::design::{Design, Language, check_name};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::Testable;
use mlca_netlist::netlist::Origin;
pub use options::{Isolation, Options};
pub use promises::Promise;
pub use safety::{CircuitReset, Guard, HeldOutput, HeldValue, Safety};
pub use schedule::{Aftermath, Closing, Control, Phase, Schedule, Shift, Stage, Step};
pub use seed_rom::{SEED_BITS, SeedRom};

/// The fewest patterns that the channels of a reseeded generator are apart.
const SEEDED_SPAN: u64 = 1024;

pub struct Plan<'a> {
    pub design: &'a Testable,
    pub options: Options,
    pub choices: Choices,
    pub scan: Scan,
    pub schedule: Schedule,
    pub safety: Safety,
    /// The primary inputs that have a channel. Any other is not read.
    pub driven: Vec<usize>,
    /// If they do not come from the phase shifter, the cells that each of those inputs sums.
    pub input_taps: Vec<Vec<usize>>,
    /// The generator's state in the last clock, if that takes the place of a pattern counter.
    pub last_state: Option<Bits>,
    pub generator: Design,
    pub compactor: Design,
    pub rom: Option<SeedRom>,
}

impl<'a> Plan<'a> {
    /// `generator_for` is given the channels, and the clocks that they must last.
    pub fn new(
        design: &'a Testable,
        options: Options,
        choices: Choices,
        rom: Option<SeedRom>,
        generator_for: impl FnOnce(usize, u64) -> Result<Design>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        options.ports.check_roles(&["clk", "rst", "rst_n"])?;
        let mut choices = if rom.is_some() { choices.with_seeds() } else { choices };
        let scan = Scan::new(design, options.chains, choices.multiplexers)?;
        let chains = scan.chains.len();
        let aftermath = if options.resets_after { Aftermath::Reset } else { Aftermath::Scrambled };
        let schedule = Schedule::new(scan.length(), aftermath);

        let driven = driven_inputs(design);
        let unshifted =
            if choices.inputs == InputSource::Cells && chains > 0 { driven.len() } else { 0 };
        // The seeds are not counted yet, and they too need channels that are apart.
        let span = if rom.is_some() { options.patterns.max(SEEDED_SPAN) } else { options.patterns };
        let mut generator =
            generator_for(driven.len() - unshifted + chains, schedule.running_clocks(span))?;
        generator.name = format!("{}_generator", options.name);
        let input_taps = (0..unshifted).map(|input| plain_taps(generator.width(), input)).collect();
        let last_state = match choices.end {
            End::PatternCounter => None,
            End::GeneratorState => {
                last_state(&generator, schedule.running_clocks(options.patterns))?
            }
        };

        let observed = design.circuit.primary_outputs() + chains;
        let mut compactor = compactor::compactor(
            options.signature_width,
            observed,
            &generator,
            &mut choices,
            progress,
        )?;
        compactor.name = format!("{}_compactor", options.name);
        check_name(&options.name, Language::Verilog)?;
        check_name(&compactor.name, Language::Verilog)?;

        let safety = Safety::new(design, &options)?;
        Ok(Self {
            design,
            options,
            choices,
            scan,
            schedule,
            safety,
            driven,
            input_taps,
            last_state,
            generator,
            compactor,
            rom,
        })
    }

    /// The random ones, and those that follow the seeds.
    pub fn patterns(&self) -> u64 {
        self.options.patterns + self.rom.as_ref().map_or(0, SeedRom::patterns)
    }

    /// From the clock after `start` to the one that raises `done`.
    pub fn clocks(&self) -> u64 {
        self.schedule.clocks(self.patterns())
    }

    pub fn chains(&self) -> usize {
        self.scan.chains.len()
    }

    /// One for each driven input, and then one for each chain.
    pub fn channels(&self) -> usize {
        self.driven.len() + self.chains()
    }

    /// The circuit's clock inputs, with their labels. The first clocks the test.
    pub fn clock_inputs(&self) -> &[(u32, String)] {
        &self.design.view.clocks.inputs
    }

    pub fn external_rom(&self) -> Option<&SeedRom> {
        self.rom.as_ref().filter(|rom| rom.is_external)
    }

    pub fn seeds(&self) -> &[u8] {
        self.rom.as_ref().map_or(&[], |rom| &rom.seeds)
    }
}

/// The inputs that the logic reads. A `.bench` circuit keeps all of its own, and a generator needs
/// at least one channel.
fn driven_inputs(design: &Testable) -> Vec<usize> {
    let circuit = &design.circuit;
    let read = foldhash::HashSet::from_iter(&circuit.pins);
    let has_channel = |&input: &usize| {
        read.contains(&(input as u32))
            || design.netlist.origin == Origin::Bench
            || (input == 0 && circuit.flip_flops == 0)
    };
    (0..circuit.primary_inputs()).filter(has_channel).collect()
}

/// Single cells, then pairs ever further apart, then those with a third cell.
fn plain_taps(cells: usize, input: usize) -> Vec<usize> {
    let round = input / cells;
    let first = input % cells;
    let mut taps = indexmap::IndexSet::from([first]);
    if round > 0 {
        taps.insert((first + 1 + (round + 3) % (cells / 2).max(1)) % cells);
    }
    if 2 * round > cells {
        taps.insert((first + cells / 2 + 2 * round / cells) % cells);
    }
    taps.into_iter().collect()
}

/// `None` if an earlier clock may have the same state.
fn last_state(generator: &Design, clocks: u64) -> Result<Option<Bits>> {
    match &generator.orbit {
        Some(orbit) if orbit.tail == 0 && orbit.period > clocks.into() => {
            generator.automaton.jump(&generator.seed, &(clocks - 1).into()).map(Some)
        }
        _ => Ok(None),
    }
}
