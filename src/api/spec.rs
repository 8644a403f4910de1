//! Specs, from which everything else is made.

use std::path::Path;
use std::str::FromStr;

use mlca_base::error::Error;
use mlca_generator::design::{self as spec, AutomatonOptions, CoreOptions, Design, Kind, Need};
use mlca_tools::files::{load_factors, read_spec};

use super::watch::{self, Watch};
use super::{Automaton, Core, SpecBuilder};

/// The keys of a spec file. Parse one from TOML text, [`read`](Self::read) a file, or use the
/// [`builder`](Self::builder).
///
/// ```
/// let error = "version = 1\nwidht = 8".parse::<mlca::Spec>().unwrap_err();
/// assert_eq!(error.kind(), mlca::ErrorKind::BadInput);
/// ```
#[derive(Clone, Debug)]
pub struct Spec {
    pub(super) keys: spec::Spec,
    /// The keys that [`with`](Self::with) laid over the others. Unlike those of a file, which
    /// serves every job, they are meant for the job at hand.
    overlay: Box<spec::Spec>,
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(toml: &str) -> Result<Self, Error> {
        spec::Spec::parse(toml).map(Self::new)
    }
}

impl Spec {
    /// Starts a spec with no key set.
    pub fn builder() -> SpecBuilder {
        SpecBuilder::default()
    }

    /// Reads a spec file. Paths in it are relative to its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        read_spec(path.as_ref()).map(Self::new)
    }

    /// This spec with the keys of `other` laid over it, as flags are laid over a spec file.
    pub fn with(self, other: &Self) -> Result<Self, Error> {
        let keys = self.keys.with_flags(&other.keys.automaton, &other.keys.core)?;
        Ok(Self { keys, overlay: Box::new(other.keys.clone()) })
    }

    /// A likely misreading of its polynomial or rules, which the command would print as a note.
    pub fn note(&self) -> Option<String> {
        self.keys.reading_note()
    }

    /// The automaton that the spec chooses, whether or not it is maximal.
    pub fn automaton(&self) -> Result<Automaton, Error> {
        let automaton = self.loaded()?.choose_automaton(Need::Any, &Watch::current())?;
        Ok(Automaton { seed: self.keys.seed(&automaton)?, automaton })
    }

    /// The core that the spec describes. Like `mlca gen`, this refuses an automaton that is not
    /// proved maximal, unless the spec allows it.
    pub fn core(&self) -> Result<Core, Error> {
        let spec = self.loaded()?;
        Ok(Core(spec.design(&Watch::current())?, spec))
    }

    pub(super) fn new(keys: spec::Spec) -> Self {
        Self { keys, overlay: Box::default() }
    }

    /// The file, if there is one, under the command line's flags. A file of factors is read now,
    /// and once, since it may be a pipe.
    pub(crate) fn from_flags(
        file: Option<&Path>,
        automaton: &AutomatonOptions,
        core: &CoreOptions,
    ) -> Result<Self, Error> {
        let mut flags = spec::Spec::default();
        flags.automaton = automaton.clone();
        flags.core = core.clone();
        let in_file = file.map(read_spec).transpose()?.unwrap_or_default();
        let spec = Self::new(in_file).with(&Self::new(flags))?;
        Ok(Self { keys: spec.loaded()?, ..spec })
    }

    /// With its file of factors read.
    pub(super) fn loaded(&self) -> Result<spec::Spec, Error> {
        if self.keys.factor_text.is_some() {
            return Ok(self.keys.clone());
        }
        load_factors(self.keys.clone())
    }

    /// Whether it has neither a file nor a key.
    pub(super) fn is_empty(&self) -> Result<bool, Error> {
        Ok(self.keys.path.is_none() && !has_keys(&self.keys.automaton, &self.keys.core)?)
    }

    /// Whether a key other than the name was laid over it.
    pub(super) fn is_reshaped(&self) -> Result<bool, Error> {
        has_keys(&self.overlay.automaton, &CoreOptions { name: None, ..self.overlay.core.clone() })
    }

    /// Whether its automaton takes a search that the key `budget` bounds.
    pub(crate) fn is_searched(&self) -> bool {
        self.keys.automaton.field.is_some_and(|q| q != 2) && self.keys.automaton.rules.is_none()
    }

    /// Only building an output stage uses these keys, or finds that there is none for them.
    pub(super) fn overlay_shapes_a_stage(&self) -> bool {
        let CoreOptions { taps, separation, out_bits, spacing, mix, .. } = &self.overlay.core;
        taps.is_some() || separation.is_some() || out_bits.or(*spacing).is_some() || mix.is_some()
    }

    /// The design whose one observed port is streamed or measured. It needs no name, and need not
    /// be maximal.
    pub(super) fn observed_design(&self, usual_kind: Kind) -> Result<Design, Error> {
        let design = self.loaded()?.model(usual_kind, Need::Any, &Watch::current())?;
        let overlay = &self.overlay.core;
        for (flag, is_given) in [
            ("--channels", overlay.channels.is_some()),
            ("--taps", overlay.taps.is_some()),
            ("--separation", overlay.separation.is_some()),
        ] {
            if is_given && design.output().is_some() {
                let why = "a PRNG is read at its port `out`; --kind generator reads the channels";
                watch::unused(flag, why);
            }
        }
        Ok(design)
    }
}

fn has_keys(automaton: &AutomatonOptions, core: &CoreOptions) -> Result<bool, Error> {
    Ok(spec::Spec::default().with_flags(automaton, core)?.has_flags)
}
