//! `mlca bist`.

mod table;

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args};
use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_ROM_BITS;
use mlca_dft::{Options, Reseeding, SeedRom, SelfTestSpec};
use mlca_generator::notation::parse_count;
use mlca_netlist::PortOptions;

use super::coverage::Grading;
use super::destination::Destination;
use super::output::Format;
use super::progress::Terminal;
use super::{Choice, remark, unused};
use crate::commands::bist::{Request, bist};
use crate::commands::circuit::{CircuitFiles, PatternCount};
use mlca_dft::Recipe;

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
    /// SeedRom at most so many bits, and detect as many faults as they allow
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

const USUAL_PATTERNS_PER_SEED: u64 = 8;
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
        let path = self.grading.circuit.as_deref().filter(|_| self.choice.spec.is_none());
        let saved =
            path.and_then(|path| Some((SelfTestSpec::read(path)?, path.parent()?.to_owned())));
        let saved = saved.map(|(spec, folder)| spec.map(|spec| (spec, folder))).transpose()?;
        let budget = if self.reseed || saved.as_ref().is_some_and(|it| it.0.reseed.is_some()) {
            self.choice.take_budget()?
        } else {
            self.grading.refuse_test_coverage("--reseed").map(|()| Default::default())?
        };
        let (circuit, options, recipe, folder) = match saved {
            None => self.new_test()?,
            Some((spec, folder)) => {
                unused::refuse_beside_self_test(matches, &BESIDE_A_SPEC)?;
                let circuit = CircuitFiles {
                    rtl: spec.input(&folder)?,
                    time_limit: self.grading.time_limit(),
                };
                let destination = self.destination.folder(&folder);
                (
                    circuit,
                    spec.options()?,
                    Recipe::Saved { spec: Box::new(spec), folder },
                    destination,
                )
            }
        };
        let request = Request {
            circuit,
            options,
            recipe,
            budget,
            folder,
            delivery: self.destination.delivery(),
            curves: self.grading.curves()?,
            injected_faults: self.verify.then_some(self.faults.into()),
        };
        let report = bist(&request, &Terminal::default(), &remark::show)?;
        let failure = report.failure.clone().or_else(|| self.grading.shortfall(&report.tally));
        table::table(&report, &self.grading).show_then(&self.format, &report, failure)
    }

    fn new_test(&self) -> Result<(CircuitFiles, Options, Recipe, PathBuf)> {
        let name = self.name.clone().ok_or_else(|| {
            Error::input(
                "the self-test has no name",
                "give one with --name; only the spec of a self-test needs none",
            )
        })?;
        let least = if self.reseed { SeedRom::LEAD } else { 0 };
        let patterns = self
            .grading
            .patterns()?
            .map_or(Ok(PatternCount::USUAL), |it| PatternCount::new(it.max(least)))?;
        let mut spec = self.choice.spec()?;
        spec.core.separation = self.separation.clone().map(Into::into);
        let options = Options {
            name,
            patterns: patterns.get(),
            chains: self.chains,
            signature_width: self.signature_width.into(),
            isolation: self.isolate.as_deref().map(str::parse).transpose()?,
            resets_after: self.reset_after,
            ports: PortOptions {
                roles: self.roles.iter().map(|text| text.parse()).collect::<Result<_, _>>()?,
                ties: Vec::new(),
            },
        };
        let recipe = Recipe::new(spec, self.reseed.then(|| self.reseeding()).transpose()?);
        Ok((self.grading.circuit()?, options, recipe, self.destination.folder(Path::new(""))))
    }

    fn reseeding(&self) -> Result<Reseeding> {
        let most = self.max_rom_bits.as_deref().map_or(Ok(u64::MAX), parse_count)?;
        Ok(Reseeding {
            max_rom_bits: most.min(MAX_ROM_BITS as u64) as usize,
            patterns_per_seed: SeedRom::check_spacing(
                self.patterns_per_seed.unwrap_or(USUAL_PATTERNS_PER_SEED),
            )?,
            is_external: self.seed_memory,
        })
    }
}
