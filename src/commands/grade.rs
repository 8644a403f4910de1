//! `grade`: the stuck-at faults of a circuit that some patterns detect.

use std::path::PathBuf;

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_dft::{
    Circuit, Coverage, CurveFile, FaultList, Patterns, Runs, Style, Tally, TestSet, percent,
};
use mlca_generator::automaton::search::Budget;
use mlca_generator::design::Spec;
use serde::Serialize;

use super::circuit::{CircuitFiles, CircuitSummary, PatternCount, out_of_time};
use super::remark::OnRemark;
use super::test_files::TestFiles;

pub struct Request<'a> {
    pub circuit: CircuitFiles,
    pub source: PatternSource<'a>,
    pub curves: Vec<CurveFile>,
    /// If set, tests are generated for the faults that the source misses.
    pub atpg: Option<Atpg>,
}

pub struct Atpg {
    pub files: TestFiles,
    pub budget: Budget,
}

pub enum PatternSource<'a> {
    /// If the spec chooses no automaton, one is picked for the circuit.
    Automaton {
        spec: &'a Spec,
        count: PatternCount,
        with_lfsr: bool,
    },
    File {
        path: PathBuf,
        limit: Option<PatternCount>,
    },
    Random {
        seed: u64,
        count: PatternCount,
    },
    Nothing,
}

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub circuit: CircuitSummary,
    /// With test generation, the generated ones.
    pub patterns: u64,
    #[serde(flatten)]
    pub generated: Option<Generated>,
    /// Where the patterns came from, in words.
    #[serde(skip)]
    pub origin: String,
    #[serde(flatten)]
    pub tally: Tally,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lfsr: Option<LfsrCoverage>,
    #[serde(skip)]
    pub failure: Option<Error>,
}

#[derive(Serialize)]
pub struct Generated {
    /// Those of the source, and the faults that they detect.
    pub initial_patterns: u64,
    pub initial_detected: usize,
    /// The bits of the generated patterns that matter.
    pub care_bits: usize,
    pub files: Vec<String>,
}

#[derive(Serialize)]
pub struct LfsrCoverage {
    pub detected: usize,
    pub coverage: f64,
}

/// The simulation of one source of patterns.
pub struct Simulation<'a> {
    pub faults: FaultList<'a>,
    pub coverage: Coverage,
    lfsr: Option<Coverage>,
    origin: String,
}

pub fn grade(request: &Request, progress: &dyn Progress, on_remark: OnRemark) -> Result<Report> {
    if let Some(atpg) = &request.atpg {
        atpg.files.check(request.source.file())?;
    }
    let read = request.circuit.read(None, on_remark)?;
    let circuit = read.circuit();
    let Simulation { faults, coverage, lfsr, origin } =
        request.source.simulate(circuit, progress)?;
    let tests = request
        .atpg
        .as_ref()
        .map(|it| TestSet::new(&faults, &coverage.undetected(), &it.budget, progress));
    let tests = tests.transpose()?;
    let whole =
        tests.as_ref().map_or_else(|| coverage.clone(), |it| coverage.followed_by(&it.coverage));
    let is_caught = |fault: usize| whole.first_detection[fault].is_some();
    let (tally, generated) = match tests.as_ref().zip(request.atpg.as_ref()) {
        None => (Tally::new(&faults, is_caught), None),
        Some((tests, atpg)) => {
            let tally = Tally::with_verdicts(&faults, is_caught, &tests.verdicts)?;
            let generated = Generated {
                initial_patterns: coverage.patterns,
                initial_detected: coverage.detected(),
                care_bits: tests.cubes.iter().map(|cube| cube.care_bits()).sum(),
                files: atpg.files.write(tests, circuit.inputs)?,
            };
            (tally, Some(generated))
        }
    };
    let mut runs = vec![(if tests.is_some() { "atpg" } else { request.source.label() }, &whole)];
    runs.extend(lfsr.as_ref().map(|lfsr| ("lfsr", lfsr)));
    runs.extend(
        (tests.is_some() && coverage.patterns > 0).then_some((request.source.label(), &coverage)),
    );
    request.curves.iter().try_for_each(|file| file.write(circuit, &Runs::Compared(&runs)))?;
    let lfsr = lfsr
        .map(|lfsr| lfsr.detected())
        .map(|detected| LfsrCoverage { detected, coverage: percent(detected, tally.faults) });
    let circuit = CircuitSummary::new(circuit, read.cells());
    let patterns = tests.map_or(coverage.patterns, |tests| tests.coverage.patterns);
    let failure = request.atpg.as_ref().and_then(|atpg| out_of_time(&tally, &atpg.budget));
    Ok(Report { circuit, patterns, generated, origin, tally, lfsr, failure })
}

impl PatternSource<'_> {
    fn label(&self) -> &'static str {
        match self {
            Self::Automaton { .. } => "automaton",
            Self::File { .. } => "file",
            Self::Random { .. } => "random",
            Self::Nothing => "nothing",
        }
    }

    fn file(&self) -> Option<&std::path::Path> {
        if let Self::File { path, .. } = self { Some(path) } else { None }
    }

    pub fn simulate<'a>(
        &self,
        circuit: &'a Circuit,
        progress: &dyn Progress,
    ) -> Result<Simulation<'a>> {
        let inputs = circuit.inputs;
        let run = |faults: FaultList<'a>, patterns: Patterns, origin: String| {
            let coverage = mlca_dft::grade(&faults, patterns, progress)?;
            if coverage.patterns == 0 {
                let cause = format!("{origin} holds no pattern");
                return Err(Error::input(cause, "write one string of 0 and 1 on each line"));
            }
            Ok(Simulation { faults, coverage, lfsr: None, origin })
        };
        match self {
            Self::Automaton { spec, count, with_lfsr } => {
                let count = count.get();
                let (faults, design) = rayon::join(
                    || FaultList::new(circuit),
                    || mlca_dft::generator_for(spec, inputs, count, Style::Model, progress),
                );
                let design = design?;
                let (port, cells) = (design.observed().0, design.automaton.cells());
                let origin = format!("the port `{port}` of a {cells}-cell automaton");
                let mut found = run(faults, Patterns::from_core(inputs, count, &design), origin)?;
                if *with_lfsr {
                    let patterns = Patterns::from_lfsr(inputs, count, &design)?;
                    found.lfsr = Some(mlca_dft::grade(&found.faults, patterns, progress)?);
                }
                Ok(found)
            }
            Self::Nothing => {
                let faults = FaultList::new(circuit);
                let coverage = mlca_dft::grade(&faults, Patterns::listed(inputs, &[]), progress)?;
                Ok(Simulation { faults, coverage, lfsr: None, origin: String::new() })
            }
            Self::File { path, limit } => {
                let patterns = Patterns::from_file(inputs, limit.map(PatternCount::get), path)?;
                run(FaultList::new(circuit), patterns, path.display().to_string())
            }
            Self::Random { seed, count } => {
                let patterns = Patterns::random(inputs, count.get(), *seed);
                run(FaultList::new(circuit), patterns, "SplitMix64".to_owned())
            }
        }
    }
}
