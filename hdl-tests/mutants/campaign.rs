//! Judges mutants on all cores, and keeps those that did not get the right verdict.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use rayon::prelude::*;

use crate::cores::NAME;
use crate::mutant::Mutant;
use crate::report::{Judged, Outcome, Report};
use crate::settings::Settings;
use crate::truth::{self, Discard, Truth};
use crate::verifier;

/// Progress is printed after each batch.
const BATCH: usize = 100;

pub fn run(settings: &Settings) -> Report {
    let mut report = Report::default();
    let mut seen = HashSet::new();
    let is_wanted = |family: &str| settings.family.as_ref().is_none_or(|only| only == family);
    let mut numbers = (settings.first..).filter(|number| is_wanted(Mutant::family_of(*number)));
    while report.judged.len() < settings.count {
        let wanted = BATCH.min(settings.count - report.judged.len());
        let batch: Vec<_> = numbers.by_ref().take(wanted).collect();
        let mut mutants: Vec<_> =
            batch.into_par_iter().map(|number| Mutant::new(&settings.mlca, number)).collect();
        mutants.retain(|mutant| seen.insert((mutant.core.spec.clone(), mutant.rtl.clone())));
        report.repeats += wanted - mutants.len();
        let results: Vec<_> =
            mutants.par_iter().with_max_len(1).map(|mutant| judge(settings, mutant)).collect();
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

fn judge(settings: &Settings, mutant: &Mutant) -> Result<Judged, Discard> {
    // What an earlier run kept would pass for a finding of this one.
    for outcome in Outcome::NOT_RIGHT {
        let _ = fs::remove_dir_all(folder(settings, mutant, outcome.label()));
    }
    let truth = truth::decide(&mutant.core, &mutant.design).inspect_err(|discard| {
        if let Discard::Broken(reason) = discard {
            keep(settings, mutant, "broken", reason);
        }
    })?;
    let answer = settings.verifier.as_ref().map(|verifier| verifier::verify(verifier, mutant));
    let is_equivalent = truth == Truth::Equivalent;
    let outcome = answer.as_ref().map(|(verdict, _)| Outcome::of(is_equivalent, *verdict));
    // Someone who asks for one mutant wants to see it.
    if outcome.is_some_and(|outcome| outcome != Outcome::Right) || settings.count == 1 {
        let truth = match truth {
            Truth::Equivalent => "truly equivalent\n".into(),
            Truth::Different(witness) => format!("truly different:\n{witness}"),
        };
        let printed = answer.map(|(_, printed)| printed).unwrap_or_default();
        let findings = format!("{truth}\nmlca {}\n{printed}", verifier::arguments(mutant));
        keep(settings, mutant, outcome.map_or("unverified", Outcome::label), &findings);
    }
    Ok(Judged { family: mutant.family, is_stacked: mutant.edits.len() > 1, is_equivalent, outcome })
}

fn folder(settings: &Settings, mutant: &Mutant, label: &str) -> PathBuf {
    settings.keep.join(format!("{}-{}", label.replace(' ', "-"), mutant.number))
}

fn keep(settings: &Settings, mutant: &Mutant, label: &str, findings: &str) {
    let folder = folder(settings, mutant, label);
    fs::create_dir_all(&folder).unwrap();
    verifier::write_inputs(mutant, &folder);
    fs::write(folder.join(mutant.design.language.file("original")), &mutant.core.rtl).unwrap();
    let (flags, edits) = (&mutant.core.flags, mutant.edits.join("\n"));
    let notes = format!("mlca gen --name {NAME} {flags}\n{edits}\n\n{findings}");
    fs::write(folder.join("notes.txt"), notes).unwrap();
    println!("{label}: {}", folder.display());
}
