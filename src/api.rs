//! The library's whole public surface: thin wrappers that keep the internals free to change.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::automaton::any::{self as subject, AnyAutomaton};
use crate::design::{self as spec, Design, Need};
use crate::emit::hdl;
use crate::error::Error;
use crate::host::files;
use crate::math::algebra::{Bits, Verdict};
use crate::progress::Silent;
use crate::verify;
use crate::verify::{Depth, Evidence, Request};

/// The keys of a spec file. Parse one from TOML text, or [`read`](Self::read) a file.
///
/// ```
/// let error = "version = 1\nwidht = 8".parse::<mlca::Spec>().unwrap_err();
/// assert_eq!(error.kind(), mlca::ErrorKind::BadInput);
/// ```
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
        let subject = self.0.subject(Need::Any, &Silent)?;
        Ok(Automaton { seed: self.0.seed(&subject)?, subject })
    }

    /// The core that the spec describes. Like `mlca gen`, this refuses an automaton that is not
    /// proved maximal, unless the spec allows it.
    pub fn core(&self) -> Result<Core, Error> {
        Ok(Core(self.0.design(&Silent)?, self.0.clone()))
    }
}

/// An automaton with its seed.
///
/// ```
/// let automaton = "version = 1\nrules = '90,150,90,150'".parse::<mlca::Spec>()?.automaton()?;
/// assert_eq!(automaton.period().as_deref(), Some("15"));
///
/// let first: Vec<u64> = automaton.states().take(3).map(|state| state.words()[0]).collect();
/// assert_eq!(first, [0b0001, 0b0010, 0b0111]);
/// assert_eq!(automaton.states_after(15 << 100)?.next(), automaton.states().next());
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    subject: AnyAutomaton,
    seed: Bits,
}

impl Automaton {
    #[cfg(feature = "rust-hdl")]
    pub(crate) fn binary(&self) -> Option<(&crate::automaton::binary::Automaton, &Bits)> {
        Some((self.subject.binary()?.automaton(), &self.seed))
    }

    /// The number of cells.
    pub fn width(&self) -> usize {
        self.subject.cells()
    }

    /// The rules as `--rules` reads them, cell 0 first: `90,150`, or `(1,2,1),(2,0,1)` over GF(q).
    pub fn rules(&self) -> String {
        self.subject.rule_texts().join(",")
    }

    /// The characteristic polynomial, as in `x^5+x^2+1`. `None` if a rule is non-linear.
    pub fn polynomial(&self) -> Option<String> {
        self.subject.polynomial_text()
    }

    /// Whether one cycle covers every state but the lock-up state.
    pub fn maximal(&self) -> Verdict {
        self.subject.maximality(&Silent).verdict
    }

    /// The length, in decimal, of the cycle that the seed leads to. `None` if it is unknown.
    pub fn period(&self) -> Option<String> {
        self.subject.orbit(&self.seed, &Silent).map(|orbit| orbit.period.to_string())
    }

    /// The endless run of states, starting with the seed.
    pub fn states(&self) -> States {
        States(self.subject.states(&self.seed))
    }

    /// The run from `steps` steps after the seed, found by jump-ahead.
    pub fn states_after(&self, steps: u128) -> Result<States, Error> {
        Ok(States(self.subject.states(&self.subject.jump(&self.seed, &steps.into())?)))
    }
}

/// An endless iterator over the states of an [`Automaton`].
#[derive(Clone, Debug)]
pub struct States(subject::States);

impl Iterator for States {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        self.0.next().map(State)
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
///
/// In a `build.rs`, the folder would be `OUT_DIR`:
///
/// ```
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path();
/// let core = "version = 1\nname = 'tpg'\nwidth = 8".parse::<mlca::Spec>()?.core()?;
/// let paths = core.write(folder)?;
///
/// let verification = core.verify(&paths[0], mlca::Depth::Quick)?; // needs Verilator
/// assert_eq!(verification.evidence, mlca::Evidence::Sampled);
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Core(Design, spec::Spec);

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
    /// date are left untouched, and so is the hand-written spec that the core came from.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let mut files = hdl::generate(&self.0)?;
        hdl::spare_input(&mut files, &self.0, &self.1, folder.as_ref())?;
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
                assumes: report.assumes,
                not_shown: report.not_shown,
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
    /// The conditions under which the pass holds, such as a flip-flop's power-up value.
    pub assumes: Vec<String>,
    /// What was not shown. If this is empty, the ports are the model's under every sequence of
    /// inputs from reset.
    pub not_shown: Vec<String>,
}
