//! `mlca bist`.

mod table;

use clap::{ArgMatches, Args};
use mlca_base::error::Result;
use mlca_generator::notation::parse_count;

use super::coverage::Grading;
use super::destination::Destination;
use super::output::Format;
use super::reading::with_roles;
use super::{Choice, Given, unused};
use crate::{BistRequest, Error, Reseeding, SavedSelfTest, SelfTest};

/// Wrap a circuit in a self-test, and report its signature and coverage
///
/// mlca picks the generator unless you choose an automaton. Given the spec of a self-test in place
/// of a circuit, it makes that wrapper again.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca bist examples/bist/alu.v --patterns 500 --name alu_test -o out --verify
  mlca bist examples/bist/accumulator.v --chains 2 --name scanned -o out
  mlca bist examples/bist/alu.v --patterns 100 --reseed --name seeded -o out --verify")]
pub struct Bist {
    #[command(flatten)]
    grading: Grading,
    /// The name of the module and its files
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    destination: Destination,
    /// The number of scan chains [default: the root of the number of flip-flops]
    #[arg(long, value_name = "K")]
    chains: Option<usize>,
    /// The cells of the compactor
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = clap::value_parser!(u8).range(2..=64))]
    signature_width: u8,
    /// The fewest clocks between any two channels [default: the length of the test]
    #[arg(long, value_name = "S")]
    separation: Option<String>,
    /// Hold the outputs during a test: at their last values, at 0, at 1, or some as in 0,cs_n=1
    #[arg(long, value_name = "VALUES", num_args = 0..=1, default_missing_value = "last")]
    isolate: Option<String>,
    /// Reset the circuit at the end of a test, before `done` rises
    #[arg(long)]
    reset_after: bool,
    /// The test's clock, as clk=NAME, or the reset for --reset-after, as rst=NAME or rst_n=NAME
    #[arg(long = "port", value_name = "ROLE=NAME")]
    roles: Vec<String>,
    /// Follow the random patterns with stored seeds, for the faults that they miss
    #[arg(long)]
    reseed: bool,
    /// Store at most so many bits, and detect as many faults as they allow
    #[arg(long, value_name = "BITS", requires = "reseed")]
    max_rom_bits: Option<String>,
    /// A power of two. More make the test longer and the store smaller [default: 8]
    #[arg(long, value_name = "N", requires = "reseed")]
    patterns_per_seed: Option<u64>,
    /// Read the seeds through a port, and write an image for the memory behind it
    #[arg(long, requires = "reseed")]
    seed_memory: bool,
    /// Then prove and simulate the wrapper on disk, and simulate it with faults
    #[arg(long)]
    verify: bool,
    /// How many faults --verify injects
    #[arg(long, value_name = "N", default_value_t = 16, requires = "verify", value_parser = clap::value_parser!(u16).range(1..=4096))]
    faults: u16,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

const BESIDE_A_SPEC: [&str; 12] = [
    "output",
    "check",
    "force",
    "verify",
    "faults",
    "undetected",
    "min-coverage",
    "min-test-coverage",
    "curve",
    "time-limit",
    "budget",
    "json",
];

impl Bist {
    pub fn run(mut self, matches: &ArgMatches) -> anyhow::Result<()> {
        let saved = match (&self.grading.circuit, &self.choice.spec) {
            (Some(path), None) => SavedSelfTest::detect(path)?,
            _ => None,
        };
        let is_reseeded = self.reseed || saved.as_ref().is_some_and(SavedSelfTest::is_reseeded);
        let budget = if is_reseeded { self.choice.take_budget()? } else { None };
        let request = match saved {
            None => BistRequest::new(self.new_test()?),
            Some(saved) => {
                unused::refuse_beside_self_test(matches, &BESIDE_A_SPEC)?;
                BistRequest::again(saved)
            }
        };
        let grading = &self.grading;
        let request = request
            .given(self.destination.folder(), BistRequest::folder)
            .delivery(self.destination.delivery())
            .verify(self.verify)
            .given(self.verify.then_some(self.faults.into()), BistRequest::injected_faults)
            .given(grading.min_coverage, BistRequest::min_coverage)
            .given(grading.min_test_coverage, BistRequest::min_test_coverage)
            .given(budget, BistRequest::budget)
            .given(grading.time_limit, BistRequest::time_limit);
        let request = grading.curve.iter().fold(request, BistRequest::curve);
        self.format.conclude(request.run(), |report| table::table(report, grading))
    }

    fn new_test(&self) -> Result<SelfTest> {
        let name = self.name.as_ref().ok_or_else(|| {
            Error::input(
                "the self-test has no name",
                "give one with --name; only the spec of a self-test needs none",
            )
        })?;
        let test = SelfTest::new(name, with_roles(self.grading.rtl()?, &self.roles)?)
            .given(self.grading.patterns()?, SelfTest::patterns)
            .generator(&self.choice.spec()?)
            .given(self.chains, SelfTest::chains)
            .signature_width(self.signature_width.into())
            .given(self.separation.as_ref(), SelfTest::separation)
            .given(self.isolate.as_ref(), SelfTest::isolate)
            .reset_after(self.reset_after);
        let test = self.grading.black_boxes.iter().fold(test, SelfTest::black_box);
        Ok(if self.reseed { test.reseed(self.reseeding()?) } else { test })
    }

    fn reseeding(&self) -> Result<Reseeding> {
        let most = self.max_rom_bits.as_deref().map(parse_count).transpose()?;
        Ok(Reseeding::default()
            .given(most, Reseeding::max_rom_bits)
            .given(self.patterns_per_seed, Reseeding::patterns_per_seed)
            .seed_memory(self.seed_memory))
    }
}
