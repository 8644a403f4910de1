//! Counts the outcomes of a campaign.

use std::collections::BTreeMap;
use std::fmt;

use crate::settings::Settings;
use crate::truth::Discard;
use crate::verifier::Verdict;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Right,
    FalsePass,
    FalseFailure,
    Undecided,
    Refused,
    Crashed,
}

impl Outcome {
    pub const NOT_RIGHT: [Self; 5] =
        [Self::FalsePass, Self::FalseFailure, Self::Undecided, Self::Refused, Self::Crashed];

    pub fn of(is_equivalent: bool, verdict: Verdict) -> Self {
        match (verdict, is_equivalent) {
            (Verdict::Pass, true) | (Verdict::Fail, false) => Self::Right,
            (Verdict::Pass, false) => Self::FalsePass,
            (Verdict::Fail, true) => Self::FalseFailure,
            (Verdict::Undecided, _) => Self::Undecided,
            (Verdict::Refused, _) => Self::Refused,
            (Verdict::Crashed, _) => Self::Crashed,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::FalsePass => "false pass",
            Self::FalseFailure => "false failure",
            Self::Undecided => "undecided",
            Self::Refused => "refused",
            Self::Crashed => "crashed",
        }
    }
}

pub struct Judged {
    pub family: &'static str,
    pub is_stacked: bool,
    pub is_equivalent: bool,
    /// `None` if no verifier was asked.
    pub outcome: Option<Outcome>,
    /// The promise that it breaks, or why it did not pass though it is equivalent.
    pub class: Option<String>,
}

#[derive(Default)]
pub struct Report {
    pub families: Vec<&'static str>,
    pub judged: Vec<Judged>,
    pub discards: Vec<Discard>,
    pub repeats: usize,
}

impl Report {
    pub fn count(&self, outcome: Outcome) -> usize {
        self.judged.iter().filter(|judged| judged.outcome == Some(outcome)).count()
    }

    pub fn equivalent(&self) -> usize {
        self.judged.iter().filter(|judged| judged.is_equivalent).count()
    }

    pub fn is_clean(&self) -> bool {
        let offences = [Outcome::FalsePass, Outcome::FalseFailure, Outcome::Crashed];
        offences.into_iter().all(|offence| self.count(offence) == 0)
    }

    /// Without its tools the verifier is undecided about everything, which is no agreement.
    pub fn assert_mostly_right(&self, settings: &Settings) {
        let is_sample =
            settings.verifier.is_some() && settings.family.is_none() && settings.count >= 20;
        let right = self.count(Outcome::Right);
        assert!(!is_sample || 2 * right > settings.count, "only {right} verdicts were given");
    }

    fn row(
        &self,
        out: &mut fmt::Formatter,
        title: &str,
        is_in: impl Fn(&Judged) -> bool,
    ) -> fmt::Result {
        let rows: Vec<_> = self.judged.iter().filter(|judged| is_in(judged)).collect();
        if rows.is_empty() {
            return Ok(());
        }
        let equivalent = rows.iter().filter(|judged| judged.is_equivalent).count();
        write!(out, "{title:20}  {equivalent:10}  {:9}", rows.len() - equivalent)?;
        for outcome in Outcome::NOT_RIGHT {
            let count = rows.iter().filter(|judged| judged.outcome == Some(outcome)).count();
            write!(out, "  {count:0$}", outcome.label().len())?;
        }
        writeln!(out)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let labels = Outcome::NOT_RIGHT.map(Outcome::label).join("  ");
        writeln!(out, "{:20}  equivalent  different  {labels}", "family")?;
        for family in &self.families {
            self.row(out, family, |judged| judged.family == *family)?;
        }
        self.row(out, "all", |_| true)?;
        self.row(out, "of which stacked", |judged| judged.is_stacked)?;
        let mut classes = BTreeMap::new();
        for class in self.judged.iter().filter_map(|judged| judged.class.as_ref()) {
            *classes.entry(class).or_insert(0) += 1;
        }
        for (class, count) in classes {
            writeln!(out, "{count:5}  {class}")?;
        }
        let count = |kind: Discard| self.discards.iter().filter(|it| **it == kind).count();
        let (large, racy) = (count(Discard::TooLarge), count(Discard::MayRace));
        let broken = self.discards.len() - large - racy;
        write!(out, "not counted: {} repeats, {large} too large to explore, ", self.repeats)?;
        write!(out, "{racy} that may race, {broken} that do not compile or settle")
    }
}
