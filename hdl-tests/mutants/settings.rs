//! What a campaign runs. The environment can change each part.

use std::env;
use std::path::{self, Path, PathBuf};

use crate::campaign::Subject;

pub struct Settings {
    /// The binary that generates the originals, or none if `MUTANTS_TRUTH_ONLY` is set.
    pub verifier: Option<PathBuf>,
    /// `MUTANTS_COUNT`: how many are judged, not counting repeats and discards.
    pub count: usize,
    /// `MUTANTS_FIRST`: the number of the first.
    pub first: u64,
    /// `MUTANTS_FAMILY`: the only family to try.
    pub family: Option<String>,
    /// `MUTANTS_KEEP`: the folder for those that did not get the right verdict.
    pub keep: PathBuf,
}

impl Settings {
    pub fn from_environment<M: Subject>() -> Self {
        let family = variable("MUTANTS_FAMILY");
        let is_known = |name: &String| M::families().contains(&name.as_str());
        assert!(family.iter().all(is_known), "MUTANTS_FAMILY names no family");
        let keep = variable("MUTANTS_KEEP");
        Self {
            verifier: variable("MUTANTS_TRUTH_ONLY").is_none().then(mlca),
            count: variable("MUTANTS_COUNT")
                .map_or(M::SAMPLE, |it| it.parse().expect("MUTANTS_COUNT")),
            first: variable("MUTANTS_FIRST").map_or(1, |it| it.parse().expect("MUTANTS_FIRST")),
            family,
            keep: keep
                .map_or(Path::new(env!("CARGO_TARGET_TMPDIR")).join(M::FOLDER), PathBuf::from),
        }
    }
}

/// `MUTANTS_BINARY`, or the mlca that was built with the tests.
pub fn mlca() -> PathBuf {
    path::absolute(variable("MUTANTS_BINARY").unwrap_or(env!("CARGO_BIN_EXE_mlca").into())).unwrap()
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}
