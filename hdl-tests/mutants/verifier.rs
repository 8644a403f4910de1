//! Asks `mlca verify` about a mutant.

use std::path::Path;
use std::process::Command;

use crate::campaign::Subject;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Pass,
    Fail,
    Refused,
    Undecided,
    /// Any other exit, or JSON that contradicts the exit status.
    Crashed,
}

pub struct Answer {
    pub verdict: Verdict,
    /// The start of the error, without its names and numbers, so that like ones can be counted.
    pub reason: Option<String>,
    pub printed: String,
}

pub fn verify(verifier: &Path, mutant: &impl Subject) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    mutant.write_inputs(folder.path());
    let output = Command::new(verifier)
        .args(mutant.arguments().split(' '))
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
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into();
    let message = json["error"]["message"].as_str().or(json["error"].as_str());
    Answer { verdict, reason: message.map(reason), printed }
}

fn reason(message: &str) -> String {
    let prose: Vec<_> = message.lines().next().unwrap_or_default().split('`').step_by(2).collect();
    prose.join("_").chars().filter(|letter| !letter.is_ascii_digit()).take(80).collect()
}
