//! `grade`: the stuck-at faults of a circuit that some patterns detect.

use std::path::PathBuf;

use serde::Serialize;

use super::circuit::{CircuitFiles, CircuitSummary, PatternCount};
use super::remark::OnRemark;
use crate::bist::{self, Circuit, Coverage, CurveFile, FaultList, Patterns, Style, Tally, percent};
use crate::design::Spec;
use crate::error::{Error, Result};
use crate::progress::Progress;

pub struct Request<'a> {
    pub circuit: CircuitFiles,
    pub source: PatternSource<'a>,
    pub curves: Vec<CurveFile>,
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
}

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub circuit: CircuitSummary,
    pub patterns: u64,
    /// Where the patterns came from, in words.
    #[serde(skip)]
    pub origin: String,
    #[serde(flatten)]
    pub tally: Tally,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lfsr: Option<LfsrCoverage>,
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
    let read = request.circuit.read(None, on_remark)?;
    let circuit = read.circuit();
    let Simulation { faults, coverage, lfsr, origin } =
        request.source.simulate(circuit, progress)?;
    let mut runs = vec![(request.source.label(), &coverage)];
    runs.extend(lfsr.as_ref().map(|lfsr| ("lfsr", lfsr)));
    request.curves.iter().try_for_each(|file| file.write(circuit, &runs))?;
    let tally = Tally::new(&faults, |fault| coverage.first_detection[fault].is_some());
    let lfsr = lfsr
        .map(|lfsr| lfsr.detected())
        .map(|detected| LfsrCoverage { detected, coverage: percent(detected, tally.faults) });
    let circuit = CircuitSummary::new(circuit, read.cells());
    Ok(Report { circuit, patterns: coverage.patterns, origin, tally, lfsr })
}

impl PatternSource<'_> {
    fn label(&self) -> &'static str {
        match self {
            Self::Automaton { .. } => "automaton",
            Self::File { .. } => "file",
            Self::Random { .. } => "random",
        }
    }

    pub fn simulate<'a>(
        &self,
        circuit: &'a Circuit,
        progress: &dyn Progress,
    ) -> Result<Simulation<'a>> {
        let inputs = circuit.inputs;
        let run = |faults: FaultList<'a>, patterns: Patterns, origin: String| {
            let coverage = bist::grade(&faults, patterns, progress)?;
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
                    || bist::generator_for(spec, inputs, count, Style::Model, progress),
                );
                let design = design?;
                let (port, cells) = (design.observed().0, design.subject.cells());
                let origin = format!("the port `{port}` of a {cells}-cell automaton");
                let mut found = run(faults, Patterns::from_core(inputs, count, &design), origin)?;
                if *with_lfsr {
                    let patterns = Patterns::from_lfsr(inputs, count, &design)?;
                    found.lfsr = Some(bist::grade(&found.faults, patterns, progress)?);
                }
                Ok(found)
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
