//! Circuits, and their stuck-at fault coverage.

use std::path::Path;
use std::time::Duration;

use mlca_base::error::Error;
use mlca_base::limits::DEFAULT_TOOL_TIME;
use mlca_dft::{FaultList, Patterns, Tally, TestSet};
use mlca_generator::automaton::search::Budget;
use mlca_generator::math::algebra::words;
use mlca_netlist::ReadCircuit;

use super::grade::source::{PatternCount, PatternSource};
use super::grade::summary::CircuitSummary;
use super::watch::{self, Watch};
use super::{Rtl, Spec};

/// A circuit to grade. Its flip-flops count as full scan.
///
/// ```
/// let and = mlca::Circuit::from_bench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)")?;
///
/// // Of six faults, the three that are stuck at 0 are equivalent, and 11 detects only those.
/// let coverage = and.grade_patterns([[true, true]])?;
/// assert_eq!((coverage.detected, coverage.faults), (1, 4));
/// assert_eq!((coverage.uncollapsed_detected, coverage.uncollapsed_faults), (3, 6));
///
/// // A maximal automaton of two cells gives 10, 01 and 11, which detect them all.
/// let coverage = and.grade(&"version = 1\nrules = '90,150'".parse()?, 3)?;
/// assert_eq!(coverage.percent(), 100.0);
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Debug)]
pub struct Circuit(mlca_dft::Circuit);

impl Circuit {
    /// Reads a `.bench` file, or any other design, which needs Yosys.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_files([path], None)
    }

    /// Reads several Verilog files. Without a `top`, Yosys finds the top module.
    pub fn read_files(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        top: Option<&str>,
    ) -> Result<Self, Error> {
        let rtl = Rtl::new(paths);
        Self::from_rtl(&if let Some(top) = top { rtl.top(top) } else { rtl })
    }

    /// Reads a design in any format, with its macros and parameters. An [`Observer`](super::Observer)
    /// hears of undefined modules, and of a design that is mostly memory or black box.
    pub fn from_rtl(rtl: &Rtl) -> Result<Self, Error> {
        let read = ReadCircuit::read(&rtl.checked()?, None, DEFAULT_TOOL_TIME)?;
        for warning in CircuitSummary::new(read.circuit(), read.cells()).warnings() {
            watch::remark(&warning);
        }
        Ok(Self(read.circuit().clone()))
    }

    /// Parses the text of a `.bench` file.
    pub fn from_bench(text: &str) -> Result<Self, Error> {
        mlca_dft::Circuit::from_bench(text, "circuit").map(Self)
    }

    /// The bits of a pattern: the primary inputs, then one for each flip-flop.
    pub fn inputs(&self) -> usize {
        self.0.inputs
    }

    /// The primary outputs, and one for each flip-flop.
    pub fn outputs(&self) -> usize {
        self.0.outputs
    }

    /// The number of flip-flops.
    pub fn flip_flops(&self) -> usize {
        self.0.flip_flops
    }

    /// The number of gates.
    pub fn gates(&self) -> usize {
        self.0.gate_count()
    }

    /// Applies so many patterns of the spec's automaton, as `mlca grade` does: input i is cell i,
    /// or a channel of a phase shifter if the cells are too few. If the spec chooses no automaton,
    /// one is picked for the circuit.
    pub fn grade(&self, generator: &Spec, patterns: u64) -> Result<Coverage, Error> {
        let count = PatternCount::new(patterns)?;
        let spec = generator.loaded()?;
        let source = PatternSource::Automaton { spec: &spec, count, with_lfsr: false };
        let simulation = source.simulate(&self.0, &Watch::current())?;
        Ok(Coverage::new(&simulation.faults, &simulation.coverage))
    }

    /// A test for every fault that has one, as from `mlca grade --atpg --patterns 0`. What is left
    /// when the `budget` runs out is aborted or missed.
    pub fn generate_tests(&self, budget: Option<Duration>) -> Result<Tests, Error> {
        let faults = FaultList::new(&self.0);
        let tests = TestSet::new(&faults, &faults.all(), &Budget::new(budget), &Watch::current())?;
        let is_caught = |fault: usize| tests.coverage.first_detection[fault].is_some();
        let verdicts = Tally::with_verdicts(&faults, is_caught, &tests.verdicts)?.testability;
        let (redundant, aborted) =
            verdicts.map(|it| (it.redundant_faults, it.aborted_faults)).unwrap_or_default();
        let patterns = tests.patterns.iter().map(|it| it.iter().collect()).collect();
        Ok(Tests {
            patterns,
            coverage: Coverage::new(&faults, &tests.coverage),
            redundant,
            aborted,
        })
    }

    /// Applies these patterns. Each has one bit for each of the [`inputs`](Self::inputs), first
    /// input first.
    pub fn grade_patterns(
        &self,
        patterns: impl IntoIterator<Item = impl AsRef<[bool]>>,
    ) -> Result<Coverage, Error> {
        let inputs = self.inputs();
        let mut given = patterns.into_iter().enumerate().fuse();
        let patterns = Patterns::from_records(inputs, None, move |record| {
            let Some((index, pattern)) = given.next() else { return Ok(false) };
            let bits = pattern.as_ref();
            if bits.len() != inputs {
                return Err(Error::input(
                    format!("the pattern at index {index} has {} bits", bits.len()),
                    format!("give one for each of the circuit's {inputs} inputs"),
                ));
            }
            (0..inputs).filter(|&input| bits[input]).for_each(|input| words::flip(record, input));
            Ok(true)
        });
        let faults = FaultList::new(&self.0);
        Ok(Coverage::new(&faults, &mlca_dft::grade(&faults, patterns, &Watch::current())?))
    }
}

/// What [`Circuit::generate_tests`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tests {
    /// As [`Circuit::grade_patterns`] takes them.
    pub patterns: Vec<Vec<bool>>,
    /// What they detect.
    pub coverage: Coverage,
    /// The faults that are proved to have no test, by name.
    pub redundant: Vec<String>,
    /// Those with neither a test nor that proof.
    pub aborted: Vec<String>,
}

/// The single stuck-at faults that some patterns detect.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The number of patterns applied.
    pub patterns: u64,
    /// The number of faults, counting those that are equivalent as one.
    pub faults: usize,
    /// How many of `faults` reach an output.
    pub detected: usize,
    /// The number of faults, counting every one.
    pub uncollapsed_faults: usize,
    /// How many of `uncollapsed_faults` reach an output.
    pub uncollapsed_detected: usize,
    /// The rest of `faults`, by name, as in `a stuck at 1`.
    pub undetected: Vec<String>,
}

impl Coverage {
    fn new(faults: &FaultList, run: &mlca_dft::Coverage) -> Self {
        Self::of(run.patterns, &Tally::new(faults, |fault| run.first_detection[fault].is_some()))
    }

    pub(super) fn of(patterns: u64, tally: &Tally) -> Self {
        Self {
            patterns,
            faults: tally.faults,
            detected: tally.detected,
            uncollapsed_faults: tally.uncollapsed_faults,
            uncollapsed_detected: tally.uncollapsed_detected,
            undetected: tally.undetected.clone(),
        }
    }

    /// `detected` as a percentage of `faults`, rounded down to hundredths, so that only complete
    /// coverage reads as 100.
    pub fn percent(&self) -> f64 {
        mlca_dft::percent(self.detected, self.faults)
    }
}
