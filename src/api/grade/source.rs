//! Where patterns come from, and their fault simulation.

use std::path::PathBuf;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_PATTERNS_LOG2;
use mlca_base::progress::Progress;
use mlca_dft::{Circuit, Coverage, FaultList, Patterns, Style};
use mlca_generator::design::Spec;

/// A number of patterns that is within the limits.
#[derive(Clone, Copy)]
pub struct PatternCount(u64);

impl PatternCount {
    pub const USUAL: Self = Self(10_000);

    pub fn new(count: u64) -> Result<Self> {
        if (1..=1 << MAX_PATTERNS_LOG2).contains(&count) {
            return Ok(Self(count));
        }
        let cause = format!("--patterns is limited to 1 to 2^{MAX_PATTERNS_LOG2}");
        Err(Error::input(cause, "choose a number in that range"))
    }

    pub fn get(self) -> u64 {
        self.0
    }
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

/// The simulation of one source of patterns.
pub struct Simulation<'a> {
    pub faults: FaultList<'a>,
    pub coverage: Coverage,
    pub lfsr: Option<Coverage>,
    pub origin: String,
}

impl PatternSource<'_> {
    pub fn label(&self) -> &'static str {
        match self {
            Self::Automaton { .. } => "automaton",
            Self::File { .. } => "file",
            Self::Random { .. } => "random",
            Self::Nothing => "nothing",
        }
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
                let port = design.observed().0;
                let cells = design.automaton.cells();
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
