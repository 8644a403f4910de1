//! One run of `bist`: where a self-test goes, and what is asked of it.

use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_dft::Recipe;
use mlca_generator::automaton::search::Budget;

use super::make::{Job, make};
use super::{BistReport, SavedSelfTest, SelfTest};
use crate::api::grade::terms::{Terms, term_setters};
use crate::api::{Delivery, Outcome};

const USUAL_INJECTED_FAULTS: usize = 16;
const MAX_INJECTED_FAULTS: usize = 4096;

/// Makes a [`SelfTest`], or a [`SavedSelfTest`] again, with the options of `mlca bist` that leave
/// the wrapper as it is.
#[derive(Clone, Debug)]
#[must_use]
pub struct BistRequest {
    test: Test,
    folder: PathBuf,
    delivery: Delivery,
    is_verified: bool,
    injected_faults: Option<usize>,
    terms: Terms,
}

#[derive(Clone, Debug)]
enum Test {
    New(Box<SelfTest>),
    Saved(Box<SavedSelfTest>),
}

impl BistRequest {
    /// Designs the test, and writes it to the working folder.
    pub fn new(test: SelfTest) -> Self {
        Self::of(Test::New(Box::new(test)), PathBuf::new())
    }

    /// Writes the same wrapper again, beside its spec. Nothing is searched for, so it is the same in
    /// every release.
    pub fn again(test: SavedSelfTest) -> Self {
        let folder = test.folder().to_owned();
        Self::of(Test::Saved(Box::new(test)), folder)
    }

    fn of(test: Test, folder: PathBuf) -> Self {
        Self {
            test,
            folder,
            delivery: Delivery::Write,
            is_verified: false,
            injected_faults: None,
            terms: Terms::default(),
        }
    }

    /// The folder to write to.
    pub fn folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.folder = folder.as_ref().to_owned();
        self
    }

    /// Whether to write, overwrite or only compare.
    pub fn delivery(mut self, delivery: Delivery) -> Self {
        self.delivery = delivery;
        self
    }

    /// Then proves and simulates the wrapper on disk, and simulates it with faults.
    pub fn verify(mut self, is_on: bool) -> Self {
        self.is_verified = is_on;
        self
    }

    /// How many faults [`verify`](Self::verify) injects, from 1 to 4,096. By default 16.
    pub fn injected_faults(mut self, count: usize) -> Self {
        self.injected_faults = Some(count);
        self
    }

    term_setters!();

    /// Stale files, a failed check, too low a coverage and a spent budget are failures with a
    /// report.
    pub fn run(&self) -> Outcome<BistReport> {
        self.terms.check()?;
        let is_reseeded = match &self.test {
            Test::New(test) => test.reseeding.is_some(),
            Test::Saved(saved) => saved.is_reseeded(),
        };
        if !is_reseeded {
            self.terms.check_without("--reseed")?;
        }
        let budget = Budget::new(self.terms.budget);
        let (options, recipe, input) = match &self.test {
            Test::New(test) => (test.options()?, test.recipe()?, test.circuit.checked()?),
            Test::Saved(saved) => {
                let folder = saved.folder();
                let recipe =
                    Recipe::Saved { spec: Box::new(saved.spec.clone()), folder: folder.to_owned() };
                (saved.spec.options()?, recipe, saved.spec.input(folder)?)
            }
        };
        make(&Job {
            input,
            options,
            recipe,
            budget,
            folder: &self.folder,
            delivery: self.delivery,
            terms: &self.terms,
            injected_faults: self.faults_to_inject()?,
        })
    }

    fn faults_to_inject(&self) -> Result<Option<usize>> {
        match (self.is_verified, self.injected_faults) {
            (false, None) => Ok(None),
            (false, Some(_)) => {
                Err(Error::input("faults are injected only to verify the wrapper", "add --verify"))
            }
            (true, None) => Ok(Some(USUAL_INJECTED_FAULTS)),
            (true, Some(count @ 1..=MAX_INJECTED_FAULTS)) => Ok(Some(count)),
            (true, Some(_)) => Err(Error::input(
                "the number of injected faults is out of range",
                format!("give 1 to {MAX_INJECTED_FAULTS}"),
            )),
        }
    }
}
