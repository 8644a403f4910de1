//! Judges mutants on all cores, and keeps those that did not get the right verdict.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::report::{Judged, Outcome, Report};
use crate::settings::Settings;
use crate::truth::{Discard, Truth};
use crate::verifier;

/// Progress is printed after each batch.
const BATCH: usize = 100;

/// A mutant of a core or of a wrapper.
pub trait Subject: Send + Sync {
    /// Where those with a wrong verdict are kept, in Cargo's folder for tests.
    const FOLDER: &str;
    /// How many an ordinary run of the tests judges.
    const SAMPLE: usize;

    fn families() -> Vec<&'static str>;
    /// The family of a number, without the cost of making its mutant.
    fn family_of(number: u64) -> &'static str;
    fn new(number: u64) -> Self;
    /// Equal for two numbers that give the same mutant.
    fn identity(&self) -> (String, String);
    /// The arguments of the mlca that wrote the original.
    fn origin(&self) -> String;
    fn edits(&self) -> &[String];
    fn truth(&self) -> Result<Truth, Discard>;
    /// What a difference is counted under, if there are several kinds.
    fn broken_promise(_difference: &str) -> Option<&str> {
        None
    }
    /// The arguments of the mlca that verifies it.
    fn arguments(&self) -> String;
    fn write_inputs(&self, folder: &Path);
    fn write_original(&self, folder: &Path);
}

pub fn run<M: Subject>(settings: &Settings) -> Report {
    let mut report = Report { families: M::families(), ..Report::default() };
    let mut seen = HashSet::new();
    let is_wanted = |family: &str| settings.family.as_ref().is_none_or(|only| only == family);
    let mut numbers = (settings.first..).filter(|number| is_wanted(M::family_of(*number)));
    while report.judged.len() < settings.count {
        let wanted = BATCH.min(settings.count - report.judged.len());
        let batch: Vec<_> = numbers.by_ref().take(wanted).collect();
        let mut mutants: Vec<_> =
            batch.into_par_iter().map(|number| (number, M::new(number))).collect();
        mutants.retain(|(_, mutant)| seen.insert(mutant.identity()));
        report.repeats += wanted - mutants.len();
        let each = mutants.par_iter().with_max_len(1);
        let results: Vec<_> =
            each.map(|(number, mutant)| judge(settings, *number, mutant)).collect();
        for result in results {
            match result {
                Ok(judged) => report.judged.push(judged),
                Err(discard) => report.discards.push(discard),
            }
        }
        let dropped = report.repeats + report.discards.len();
        assert!(dropped <= 20 + 3 * report.judged.len(), "few mutants can be judged:\n{report}");
        println!("{} of {} mutants judged", report.judged.len(), settings.count);
    }
    report
}

fn judge<M: Subject>(settings: &Settings, number: u64, mutant: &M) -> Result<Judged, Discard> {
    // What an earlier run kept would pass for a finding of this one.
    for outcome in Outcome::NOT_RIGHT {
        let _ = fs::remove_dir_all(folder(settings, number, outcome.label()));
    }
    let truth = mutant.truth().inspect_err(|discard| {
        if let Discard::Broken(reason) = discard {
            keep(&folder(settings, number, "broken"), mutant, reason);
        }
    })?;
    let answer = settings.verifier.as_ref().map(|verifier| verifier::verify(verifier, mutant));
    let is_equivalent = truth == Truth::Equivalent;
    let outcome = answer.as_ref().map(|answer| Outcome::of(is_equivalent, answer.verdict));
    // Someone who asks for one mutant wants to see it.
    if outcome.is_some_and(|outcome| outcome != Outcome::Right) || settings.count == 1 {
        let truth = match &truth {
            Truth::Equivalent => "truly equivalent\n".into(),
            Truth::Different(witness) => format!("truly different:\n{witness}"),
        };
        let printed = answer.as_ref().map_or("", |answer| &answer.printed);
        let findings = format!("{truth}\nmlca {}\n{printed}", mutant.arguments());
        let label = outcome.map_or("unverified", Outcome::label);
        keep(&folder(settings, number, label), mutant, &findings);
    }
    let class = match &truth {
        Truth::Different(witness) => M::broken_promise(witness).map(|it| format!("broken: {it}")),
        Truth::Equivalent => {
            answer.and_then(|answer| answer.reason).map(|it| format!("equivalent, but: {it}"))
        }
    };
    let is_stacked = mutant.edits().len() > 1;
    Ok(Judged { family: M::family_of(number), is_stacked, is_equivalent, outcome, class })
}

fn folder(settings: &Settings, number: u64, label: &str) -> PathBuf {
    settings.keep.join(format!("{}-{number}", label.replace(' ', "-")))
}

fn keep(folder: &Path, mutant: &impl Subject, findings: &str) {
    fs::create_dir_all(folder).unwrap();
    mutant.write_inputs(folder);
    mutant.write_original(folder);
    let notes = format!("mlca {}\n{}\n\n{findings}", mutant.origin(), mutant.edits().join("\n"));
    fs::write(folder.join("notes.txt"), notes).unwrap();
    println!("kept {}", folder.display());
}
