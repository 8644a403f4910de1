//! Asks `mlca verify` about a mutant.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::cores::NAME;
use crate::mutant::Mutant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Pass,
    Fail,
    Refused,
    Undecided,
    /// Any other exit, or JSON that contradicts the exit status.
    Crashed,
}

pub fn arguments(mutant: &Mutant) -> String {
    format!("verify {NAME}.toml --json --clocks {} --time-limit 120", mutant.clocks)
}

pub fn write_inputs(mutant: &Mutant, folder: &Path) {
    fs::write(folder.join(format!("{NAME}.toml")), &mutant.core.spec).unwrap();
    fs::write(folder.join(mutant.design.language.file(NAME)), &mutant.rtl).unwrap();
}

/// Returns the verdict and all that the verifier printed.
pub fn verify(verifier: &Path, mutant: &Mutant) -> (Verdict, String) {
    let folder = tempfile::tempdir().unwrap();
    write_inputs(mutant, folder.path());
    let output = Command::new(verifier)
        .args(arguments(mutant).split(' '))
        .current_dir(folder.path())
        .output()
        .unwrap_or_else(|error| panic!("cannot run {}: {error}", verifier.display()));
    let json = serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap_or_default();
    let verdict = match output.status.code() {
        _ if json["ok"].as_bool().is_some_and(|ok| ok != output.status.success()) => {
            Verdict::Crashed
        }
        Some(0) => Verdict::Pass,
        Some(1) => Verdict::Fail,
        Some(2) => Verdict::Refused,
        Some(3) => Verdict::Undecided,
        _ => Verdict::Crashed,
    };
    (verdict, String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
}
