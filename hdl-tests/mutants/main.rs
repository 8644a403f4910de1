//! Looks for false verdicts of `mlca verify` on seeded mutants of small cores and wrappers.
//!
//! This shares no code with the crate, and only runs its binary. `make mutants` and
//! `make wrapper-mutants` run the long campaigns, and `settings.rs` lists the options.

mod campaign;
mod cores;
mod design;
mod families;
mod known_answers;
mod mutant;
mod print;
mod random;
mod report;
mod settings;
mod truth;
mod verifier;
mod wrappers;

use mutant::Mutant;
use report::{Outcome, Report};
use settings::Settings;

#[test]
fn verify_agrees_with_the_ground_truth() {
    let settings = Settings::from_environment::<Mutant>();
    let report = campaign::run::<Mutant>(&settings);
    println!("{report}");
    assert!(report.is_clean(), "false verdicts are kept in {}", settings.keep.display());
    report.assert_mostly_right(&settings);
}

/// Runs a program that ignores its arguments in place of the verifier.
fn campaign_against(liar: &str, kept_as: &str) -> Report {
    let keep = tempfile::tempdir().unwrap();
    let report = campaign::run::<Mutant>(&Settings {
        verifier: Some(liar.into()),
        count: 8,
        first: 1,
        family: None,
        keep: keep.path().into(),
    });
    let kept: Vec<_> = keep.path().read_dir().unwrap().map(Result::unwrap).collect();
    assert_eq!(kept.len(), report.judged.len() - report.count(Outcome::Right));
    for folder in kept {
        assert!(folder.file_name().to_string_lossy().starts_with(kept_as));
        assert!(
            std::fs::read_to_string(folder.path().join("notes.txt")).unwrap().contains("truly")
        );
    }
    report
}

#[test]
fn a_verifier_that_passes_everything_is_caught() {
    let report = campaign_against("true", "false-pass");
    assert!(!report.is_clean());
    assert_eq!(report.count(Outcome::FalsePass), report.judged.len() - report.equivalent());
}

#[test]
fn a_verifier_that_fails_everything_is_caught() {
    let report = campaign_against("false", "false-failure");
    assert!(!report.is_clean());
    assert_eq!(report.count(Outcome::FalseFailure), report.equivalent());
}
