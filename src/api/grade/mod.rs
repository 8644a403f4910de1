//! The stuck-at faults of a circuit that some patterns detect.

mod left_out;
mod report;
pub mod source;
pub mod summary;
pub mod terms;
mod test_files;

use std::path::PathBuf;

use mlca_base::error::{Error, Result};
use mlca_dft::{Runs, Tally, TestSet, percent};
use mlca_generator::automaton::search::Budget;
use mlca_generator::design;
pub use report::GradeReport;
use report::{Generated, LfsrCoverage};
use source::{PatternCount, PatternSource, Simulation};
use summary::{CircuitSummary, read_circuit};
use terms::{Terms, out_of_time, term_setters};
use test_files::TestFiles;

use super::outcome::{Outcome, conclude};
use super::watch::{self, Watch};
use super::{Rtl, Spec};

/// A circuit to grade, with every option of `mlca grade`. A [`Circuit`](super::Circuit) is read
/// once and graded many times.
///
/// ```
/// let alu = mlca::Rtl::new(["examples/bist/alu.v"]);
/// let report = mlca::GradeRequest::new(alu).patterns(10).atpg(true).run()?; // needs Yosys
/// assert_eq!(report.test_coverage(), Some(100.0));
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GradeRequest {
    circuit: Rtl,
    generator: Spec,
    patterns: Option<u64>,
    pattern_file: Option<PathBuf>,
    random_seed: Option<u64>,
    with_lfsr: bool,
    atpg: bool,
    files: TestFiles,
    terms: Terms,
}

impl GradeRequest {
    /// 10,000 patterns of an automaton that is picked for the circuit.
    pub fn new(circuit: Rtl) -> Self {
        Self {
            circuit,
            generator: Spec::builder().build(),
            patterns: None,
            pattern_file: None,
            random_seed: None,
            with_lfsr: false,
            atpg: false,
            files: TestFiles::default(),
            terms: Terms::default(),
        }
    }

    /// Declares that the modules that match are meant to have no definition. `*` stands for any
    /// characters, and `?` for one. Call it again for more.
    pub fn black_box(mut self, pattern: impl Into<String>) -> Self {
        self.circuit.input.black_boxes.push(pattern.into());
        self
    }

    /// Takes the patterns from this spec's automaton.
    pub fn generator(mut self, spec: &Spec) -> Self {
        self.generator = spec.clone();
        self
    }

    /// How many patterns to apply. With [`atpg`](Self::atpg) it may be 0.
    pub fn patterns(mut self, count: u64) -> Self {
        self.patterns = Some(count);
        self
    }

    /// Applies these patterns: one string of 0 and 1 on each line, first input first.
    pub fn pattern_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.pattern_file = Some(path.into());
        self
    }

    /// Applies patterns from SplitMix64 with this seed.
    pub fn random(mut self, seed: u64) -> Self {
        self.random_seed = Some(seed);
        self
    }

    /// Also grades an LFSR with the automaton's polynomial and seed.
    pub fn compare_lfsr(mut self, is_on: bool) -> Self {
        self.with_lfsr = is_on;
        self
    }

    /// Then generates a test for each remaining fault, or proves it redundant.
    pub fn atpg(mut self, is_on: bool) -> Self {
        self.atpg = is_on;
        self
    }

    /// Writes the generated tests, as [`pattern_file`](Self::pattern_file) reads them.
    pub fn write_patterns(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.patterns = Some(path.into());
        self
    }

    /// Writes them with X for each bit that does not matter.
    pub fn write_cubes(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.cubes = Some(path.into());
        self
    }

    term_setters!();

    /// Too low a coverage and a spent budget are failures with a report.
    pub fn run(&self) -> Outcome<GradeReport> {
        self.check()?;
        let budget = Budget::new(self.terms.budget);
        let spec = self.generator.loaded()?;
        let source = self.source(&spec)?;
        let input = self.circuit.checked_whole()?;
        let curves = self.terms.curve_files()?;
        let is_read = !matches!(source, PatternSource::Nothing);
        self.files.check(if is_read { self.pattern_file.as_deref() } else { None })?;

        let read = read_circuit(&input, None, self.terms.time_limit)?;
        let circuit = read.circuit();
        let progress = Watch::current();
        let Simulation { faults, coverage, lfsr, origin } = source.simulate(circuit, &progress)?;
        let whole;
        let mut runs = Vec::new();
        let (patterns, tally, generated) = if self.atpg {
            let tests = TestSet::new(&faults, &coverage.undetected(), &budget, &progress)?;
            whole = coverage.followed_by(&tests.coverage);
            runs.push(("atpg", &whole));
            let is_caught = |fault: usize| whole.first_detection[fault].is_some();
            let tally = Tally::with_verdicts(&faults, is_caught, &tests.verdicts)?;
            let generated = Generated {
                initial_patterns: coverage.patterns,
                initial_detected: coverage.detected(),
                care_bits: tests.cubes.iter().map(|cube| cube.care_bits()).sum(),
                files: self.files.write(&tests, circuit.inputs)?,
            };
            (tests.coverage.patterns, tally, Some(generated))
        } else {
            let is_caught = |fault: usize| coverage.first_detection[fault].is_some();
            (coverage.patterns, Tally::new(&faults, is_caught), None)
        };

        if coverage.patterns > 0 {
            runs.push((source.label(), &coverage));
        }
        runs.extend(lfsr.as_ref().map(|lfsr| ("lfsr", lfsr)));
        curves.iter().try_for_each(|file| file.write(circuit, &Runs::Compared(&runs)))?;

        let lfsr = lfsr.map(|lfsr| LfsrCoverage {
            detected: lfsr.detected(),
            coverage: percent(lfsr.detected(), tally.faults),
        });
        let circuit = CircuitSummary::new(circuit, read.cells());
        let error =
            out_of_time(&tally, &budget).or_else(|| self.terms.judge(&tally, &circuit.left_out));
        let warnings = circuit.warnings();
        conclude(GradeReport { circuit, patterns, generated, origin, tally, lfsr, warnings }, error)
    }

    fn check(&self) -> Result<()> {
        self.terms.check()?;
        if self.with_lfsr
            && (self.atpg || self.pattern_file.is_some() || self.random_seed.is_some())
        {
            return Err(Error::input(
                "an LFSR is compared only with an automaton, and without test generation",
                "drop the comparison",
            ));
        }
        if self.atpg {
            return Ok(());
        }
        if self.files.patterns.is_some() || self.files.cubes.is_some() {
            return Err(Error::input("there are no generated tests to write", "add --atpg"));
        }
        self.terms.check_without("--atpg")
    }

    fn source<'a>(&self, spec: &'a design::Spec) -> Result<PatternSource<'a>> {
        const CURE: &str = "give one source of patterns";
        let has_automaton = !self.generator.is_empty()?;
        if self.atpg && self.patterns == Some(0) {
            if has_automaton || self.pattern_file.is_some() || self.random_seed.is_some() {
                watch::unused("the source of patterns", "--patterns 0 applies none");
            }
            return Ok(PatternSource::Nothing);
        }
        let limit = self.patterns.map(PatternCount::new).transpose()?;
        let count = limit.unwrap_or(PatternCount::USUAL);
        match (&self.pattern_file, self.random_seed) {
            (None, None) => Ok(PatternSource::Automaton { spec, count, with_lfsr: self.with_lfsr }),
            _ if has_automaton => {
                Err(Error::input("both an automaton and other patterns are given", CURE))
            }
            (Some(_), Some(_)) => {
                Err(Error::input("both a file and random patterns are given", CURE))
            }
            (Some(path), None) => Ok(PatternSource::File { path: path.clone(), limit }),
            (None, Some(seed)) => Ok(PatternSource::Random { seed, count }),
        }
    }
}
