//! The campaign for self-test wrappers. `make wrapper-mutants` is its long run.

mod families;
mod judge;
mod known_answers;
mod options;
mod syntax;
mod wrapper;

use std::fs;
use std::path::Path;

use crate::campaign::{self, Subject};
use crate::cores::NAME;
use crate::random::Random;
use crate::report::Outcome;
use crate::settings::Settings;
use crate::truth::{Discard, Truth};
use families::{FAMILIES, IDENTITY};
use options::OPTIONS;
use wrapper::{Design, Wrapper};

/// A family that does not suit a wrapper after so many tries gets another wrapper.
const TRIES_FOR_A_WRAPPER: usize = 40;

struct Mutant {
    wrapper: &'static Wrapper,
    design: Design,
    edits: Vec<String>,
}

impl Subject for Mutant {
    const FOLDER: &str = "wrapper-mutants";
    const SAMPLE: usize = 25;

    fn families() -> Vec<&'static str> {
        FAMILIES.iter().map(|family| family.name).collect()
    }

    fn family_of(number: u64) -> &'static str {
        families::draw(&mut Random(number)).name
    }

    fn new(number: u64) -> Self {
        let random = &mut Random(number);
        let family = families::draw(random);
        loop {
            let wrapper = Wrapper::of_row(random.below(OPTIONS.len()));
            let mut base = wrapper.design.clone();
            let mut edits = vec![];
            if random.percent(15)
                && let Some((design, edit)) = IDENTITY.apply(wrapper, &base, random)
            {
                base = design;
                edits.push(edit);
            }
            let mut tries = 0..TRIES_FOR_A_WRAPPER;
            if let Some((design, edit)) = tries.find_map(|_| family.apply(wrapper, &base, random)) {
                edits.push(edit);
                return Self { wrapper, design, edits };
            }
        }
    }

    fn identity(&self) -> (String, String) {
        (self.design.verilog.clone(), self.design.seeds.clone().unwrap_or_default())
    }

    fn origin(&self) -> String {
        self.wrapper.arguments.clone()
    }

    fn edits(&self) -> &[String] {
        &self.edits
    }

    fn truth(&self) -> Result<Truth, Discard> {
        judge::decide(self.wrapper, &self.design)
    }

    fn broken_promise(difference: &str) -> Option<&str> {
        difference.lines().next()
    }

    fn arguments(&self) -> String {
        format!("verify {NAME}.toml --json --time-limit 120")
    }

    fn write_inputs(&self, folder: &Path) {
        self.wrapper.write(&self.design, folder);
    }

    fn write_original(&self, folder: &Path) {
        fs::write(folder.join("original.v"), &self.wrapper.design.verilog).unwrap();
        if let Some(seeds) = &self.wrapper.design.seeds {
            fs::write(folder.join("original_seeds.hex"), seeds).unwrap();
        }
    }
}

/// A refusal of what the judge finds harmless is only counted, since the judge samples.
#[test]
fn no_broken_wrapper_passes() {
    let settings = Settings::from_environment::<Mutant>();
    let report = campaign::run::<Mutant>(&settings);
    println!("{report}");
    let offences = report.count(Outcome::FalsePass) + report.count(Outcome::Crashed);
    assert_eq!(offences, 0, "they are kept in {}", settings.keep.display());
    report.assert_mostly_right(&settings);
}
