//! Specs, from which everything else is made.

use std::path::Path;
use std::str::FromStr;

use mlca_base::error::Error;
use mlca_base::progress::Interrupt;
use mlca_generator::design::{
    Need, {self as spec},
};
use mlca_tools::files::{load_factors, read_spec};

use super::{Automaton, Core, SpecBuilder};

/// The keys of a spec file. Parse one from TOML text, [`read`](Self::read) a file, or use the
/// [`builder`](Self::builder).
///
/// ```
/// let error = "version = 1\nwidht = 8".parse::<mlca::Spec>().unwrap_err();
/// assert_eq!(error.kind(), mlca::ErrorKind::BadInput);
/// ```
#[derive(Clone, Debug)]
pub struct Spec(pub(super) spec::Spec);

impl FromStr for Spec {
    type Err = Error;

    fn from_str(toml: &str) -> Result<Self, Error> {
        spec::Spec::parse(toml).map(Self)
    }
}

impl Spec {
    /// Starts a spec with no key set.
    pub fn builder() -> SpecBuilder {
        SpecBuilder::default()
    }

    /// Reads a spec file. Paths in it are relative to its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        read_spec(path.as_ref()).map(Self)
    }

    /// This spec with the keys of `other` laid over it, as flags are laid over a spec file.
    pub fn with(self, other: &Self) -> Result<Self, Error> {
        self.0.with_flags(&other.0.automaton, &other.0.core).map(Self)
    }

    /// A likely misreading of its polynomial or rules, which the command would print as a note.
    pub fn note(&self) -> Option<String> {
        self.0.reading_note()
    }

    /// The automaton that the spec chooses, whether or not it is maximal.
    pub fn automaton(&self) -> Result<Automaton, Error> {
        let automaton = self.loaded()?.choose_automaton(Need::Any, &Interrupt::current())?;
        Ok(Automaton { seed: self.0.seed(&automaton)?, automaton })
    }

    /// The core that the spec describes. Like `mlca gen`, this refuses an automaton that is not
    /// proved maximal, unless the spec allows it.
    pub fn core(&self) -> Result<Core, Error> {
        let spec = self.loaded()?;
        Ok(Core(spec.design(&Interrupt::current())?, spec))
    }

    /// With its file of factors read.
    pub(crate) fn loaded(&self) -> Result<spec::Spec, Error> {
        load_factors(self.0.clone())
    }
}
