//! Self-tests: what one is to be, and how it is made, made again and verified.

mod make;

pub mod report;
mod request;
mod saved;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_ROM_BITS;
use mlca_dft::{Options, Recipe, SeedRom};

pub use report::BistReport;
pub use request::BistRequest;
pub use saved::SavedSelfTest;

use super::grade::source::PatternCount;
use super::{Rtl, Spec};

/// The design of a self-test around a circuit: all that decides its wrapper. A [`BistRequest`]
/// makes it. Values are checked then.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// use mlca::{BistRequest, Reseeding, Rtl, SelfTest};
///
/// let test = SelfTest::new("alu_test", Rtl::new(["examples/bist/alu.v"]))
///     .patterns(100)
///     .reseed(Reseeding::default());
/// let report = BistRequest::new(test).folder(&folder).run()?; // needs Yosys
/// assert_eq!(report.test_coverage(), Some(100.0));
/// assert_eq!(report.files()[0], folder.path().join("alu_test.v"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SelfTest {
    name: String,
    circuit: Rtl,
    generator: Spec,
    patterns: Option<u64>,
    chains: Option<usize>,
    signature_width: usize,
    separation: Option<String>,
    isolation: Option<String>,
    resets_after: bool,
    reseeding: Option<Reseeding>,
}

impl SelfTest {
    /// `name` is that of the module and its files. The circuit's [`port`](Rtl::port) roles name the
    /// test's clock, `clk`, and the reset for [`reset_after`](Self::reset_after), `rst` or `rst_n`.
    pub fn new(name: impl Into<String>, circuit: Rtl) -> Self {
        Self {
            name: name.into(),
            circuit,
            generator: Spec::builder().build(),
            patterns: None,
            chains: None,
            signature_width: 32,
            separation: None,
            isolation: None,
            resets_after: false,
            reseeding: None,
        }
    }

    /// Declares that the modules that match are meant to have no definition. `*` stands for any
    /// characters, and `?` for one. Call it again for more.
    pub fn black_box(mut self, pattern: impl Into<String>) -> Self {
        self.circuit.input.black_boxes.push(pattern.into());
        self
    }

    /// The number of random patterns. By default 10,000.
    pub fn patterns(mut self, count: u64) -> Self {
        self.patterns = Some(count);
        self
    }

    /// Chooses the generator's automaton and seed. The wrapper decides its ports.
    pub fn generator(mut self, spec: &Spec) -> Self {
        self.generator = spec.clone();
        self
    }

    /// The number of scan chains. By default the root of the number of flip-flops.
    pub fn chains(mut self, count: usize) -> Self {
        self.chains = Some(count);
        self
    }

    /// The cells of the compactor, from 2 to 64. By default 32.
    pub fn signature_width(mut self, cells: usize) -> Self {
        self.signature_width = cells;
        self
    }

    /// The fewest clocks between any two channels, as a number or as in `2^20`. By default the
    /// length of the test.
    pub fn separation(mut self, clocks: impl ToString) -> Self {
        self.separation = Some(clocks.to_string());
        self
    }

    /// Holds the outputs during a test: at their `last` values, at `0`, at `1`, or some as in
    /// `0,cs_n=1`.
    pub fn isolate(mut self, values: impl Into<String>) -> Self {
        self.isolation = Some(values.into());
        self
    }

    /// Resets the circuit at the end of a test, before `done` rises.
    pub fn reset_after(mut self, is_on: bool) -> Self {
        self.resets_after = is_on;
        self
    }

    /// Follows the random patterns with stored seeds, for the faults that they miss.
    pub fn reseed(mut self, reseeding: Reseeding) -> Self {
        self.reseeding = Some(reseeding);
        self
    }

    fn options(&self) -> Result<Options> {
        let least = if self.reseeding.is_some() { SeedRom::LEAD } else { 0 };
        let patterns = match self.patterns {
            Some(count) => PatternCount::new(count.max(least))?,
            None => PatternCount::USUAL,
        };
        if !(2..=64).contains(&self.signature_width) {
            return Err(Error::input(
                "the signature's width is out of range",
                "give 2 to 64 cells",
            ));
        }
        if !self.circuit.ports.ties.is_empty() {
            return Err(Error::input(
                "a self-test drives every input, so none can be tied",
                "drop the ties, or tie the inputs in a module around the circuit",
            ));
        }
        Ok(Options {
            name: self.name.clone(),
            patterns: patterns.get(),
            chains: self.chains,
            signature_width: self.signature_width,
            isolation: self.isolation.as_deref().map(str::parse).transpose()?,
            resets_after: self.resets_after,
            ports: self.circuit.ports.clone(),
        })
    }

    fn recipe(&self) -> Result<Recipe> {
        let mut spec = self.generator.loaded()?;
        spec.core.separation = self.separation.clone().map(Into::into);
        Ok(Recipe::new(spec, self.reseeding.as_ref().map(Reseeding::checked).transpose()?))
    }
}

/// How a [`SelfTest`] stores its seeds. By default they are in the wrapper, as many as it takes.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reseeding {
    max_rom_bits: u64,
    patterns_per_seed: u64,
    is_external: bool,
}

impl Default for Reseeding {
    fn default() -> Self {
        Self { max_rom_bits: u64::MAX, patterns_per_seed: 8, is_external: false }
    }
}

impl Reseeding {
    /// Stores at most so many bits, and detects as many faults as they allow.
    pub fn max_rom_bits(mut self, bits: u64) -> Self {
        self.max_rom_bits = bits;
        self
    }

    /// A power of two, by default 8. More make the test longer and the seed ROM smaller.
    pub fn patterns_per_seed(mut self, count: u64) -> Self {
        self.patterns_per_seed = count;
        self
    }

    /// Reads the seeds through a port, and writes an image for the memory behind it.
    pub fn seed_memory(mut self, is_on: bool) -> Self {
        self.is_external = is_on;
        self
    }

    fn checked(&self) -> Result<mlca_dft::Reseeding> {
        Ok(mlca_dft::Reseeding {
            max_rom_bits: self.max_rom_bits.min(MAX_ROM_BITS as u64) as usize,
            patterns_per_seed: SeedRom::check_spacing(self.patterns_per_seed)?,
            is_external: self.is_external,
        })
    }
}
