//! The library's whole public surface: thin wrappers that keep the internals free to change.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::algebra::{Bits, Verdict};
use crate::analysis::Analysis;
use crate::error::Error;

use crate::model::{Stepper, jump};
use crate::progress::Silent;
use crate::spec::{self, Design, Need};
use crate::verify::{Depth, Evidence, Request};
use crate::{files, hdl, verify};

/// The keys of a spec file. Parse one from TOML text, or [`read`](Self::read) a file.
#[derive(Clone, Debug)]
pub struct Spec(spec::Spec);

impl FromStr for Spec {
    type Err = Error;

    fn from_str(toml: &str) -> Result<Self, Error> {
        spec::Spec::parse(toml).map(Self)
    }
}

impl Spec {
    /// Reads a spec file. Paths in it are relative to its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        spec::Spec::read(path.as_ref()).map(Self)
    }

    /// The automaton that the spec chooses, whether or not it is maximal.
    pub fn automaton(&self) -> Result<Automaton, Error> {
        let analysis = self.0.analysis(Need::Any, &Silent)?;
        Ok(Automaton { seed: self.0.seed(analysis.automaton())?, analysis })
    }

    /// The core that the spec describes. Like `mlca gen`, this refuses an automaton that is not
    /// proved maximal, unless the spec allows it.
    pub fn core(&self) -> Result<Core, Error> {
        self.0.design(&Silent).map(Core)
    }
}

/// An automaton with its seed.
#[derive(Clone, Debug)]
pub struct Automaton {
    analysis: Analysis,
    seed: Bits,
}

impl Automaton {
    #[cfg(feature = "rust-hdl")]
    pub(crate) fn binary(&self) -> Option<(&crate::ca::Automaton, &Bits)> {
        Some((self.analysis.automaton(), &self.seed))
    }

    /// The number of cells.
    pub fn width(&self) -> usize {
        self.analysis.automaton().width()
    }

    /// The Wolfram rule of each cell, cell 0 first.
    pub fn rules(&self) -> &[u8] {
        self.analysis.automaton().rules()
    }

    /// The characteristic polynomial, as in `x^5+x^2+1`. `None` if a rule is non-linear.
    pub fn polynomial(&self) -> Option<String> {
        self.analysis.polynomial().map(ToString::to_string)
    }

    /// Whether one cycle covers every state but the lock-up state.
    pub fn maximal(&self) -> Verdict {
        self.analysis.maximality(&Silent).verdict
    }

    /// The length, in decimal, of the cycle that the seed leads to. `None` if it is unknown.
    pub fn period(&self) -> Option<String> {
        self.analysis.orbit(&self.seed, &Silent).map(|orbit| orbit.period.to_string())
    }

    /// The endless run of states, starting with the seed.
    pub fn states(&self) -> States {
        States { stepper: Stepper::new(self.analysis.automaton()), next: self.seed.clone() }
    }

    /// The run from `steps` steps after the seed, found by jump-ahead.
    pub fn states_after(&self, steps: u128) -> Result<States, Error> {
        Ok(States {
            next: jump(self.analysis.automaton(), &self.seed, &steps.into())?,
            ..self.states()
        })
    }
}

/// An endless iterator over the states of an [`Automaton`].
#[derive(Clone, Debug)]
pub struct States {
    stepper: Stepper,
    next: Bits,
}

impl Iterator for States {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        let state = State(self.next.clone());
        self.stepper.step(&mut self.next);
        Some(state)
    }
}

/// The value of the port `state`. It displays as `0x...`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State(Bits);

impl State {
    /// The bits, 64 to a word: bit i of the port is bit `i % 64` of word `i / 64`.
    pub fn words(&self) -> &[u64] {
        self.0.words()
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A validated core, ready to be written and verified.
#[derive(Clone, Debug)]
pub struct Core(Design);

impl Core {
    /// The name of the module and its files.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text of the RTL file.
    pub fn rtl(&self) -> Result<String, Error> {
        hdl::rtl(&self.0).map(|file| file.contents)
    }

    /// Writes what `mlca gen` writes, and returns the paths, the RTL first. Files that are up to
    /// date are left untouched.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let files = hdl::generate(&self.0)?;
        files::write_generated(folder.as_ref(), &files, false)?;
        Ok(files.iter().map(|file| folder.as_ref().join(&file.name)).collect())
    }

    /// Checks an RTL file as `mlca verify` does. Anything short of a pass is an error.
    pub fn verify(&self, rtl: impl AsRef<Path>, depth: Depth) -> Result<Verification, Error> {
        let request = Request::new(vec![rtl.as_ref().to_owned()], depth);
        let report = verify::verify(&self.0, &request, &Silent);
        match (report.error, report.evidence) {
            (None, Some(evidence)) => Ok(Verification {
                evidence,
                period: report.period.map(|p| p.to_string()),
                clocks: report.clocks,
            }),
            (error, _) => Err(error.unwrap_or_else(|| Error::internal("a pass has no evidence"))),
        }
    }
}

/// What a passed verification established.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// What the pass rests on.
    pub evidence: Evidence,
    /// The RTL's period in decimal, if one was established.
    pub period: Option<String>,
    /// The number of clocks simulated and compared.
    pub clocks: u64,
}
