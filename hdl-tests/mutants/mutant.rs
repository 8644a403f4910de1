//! Turns a number into a mutant of a core.

use std::fs;
use std::path::Path;

use crate::campaign::Subject;
use crate::cores::{Core, NAME};
use crate::design::Design;
use crate::families::{self, FAMILIES, Family, Stage};
use crate::print::{self, Reader};
use crate::random::Random;
use crate::settings;
use crate::truth::{self, Discard, Truth};

/// A family that does not suit a core after so many tries gets another core.
const TRIES_FOR_A_CORE: usize = 8;

pub struct Mutant {
    core: Core,
    design: Design,
    rtl: String,
    /// Edits of other families may be stacked on that of its own.
    edits: Vec<String>,
    /// The length of the verifier's lockstep run. At 2, its proof stands alone.
    clocks: u32,
}

impl Subject for Mutant {
    const FOLDER: &str = "mutants";
    const SAMPLE: usize = 30;

    fn families() -> Vec<&'static str> {
        FAMILIES.iter().map(|family| family.name).collect()
    }

    fn family_of(number: u64) -> &'static str {
        families::draw(&mut Random(number), |_| true).name
    }

    fn new(number: u64) -> Self {
        let mut random = Random(number);
        let family = families::draw(&mut random, |_| true);
        let clocks = if random.percent(35) { 2 } else { 2000 };
        loop {
            let core = Core::draw(&settings::mlca(), &mut random);
            let edited = (0..TRIES_FOR_A_CORE).find_map(|_| edit(&core, family, &mut random));
            if let Some((design, edits)) = edited {
                let rtl = print::rtl(&design, Reader::Verifier);
                return Self { core, design, rtl, edits, clocks };
            }
        }
    }

    fn identity(&self) -> (String, String) {
        (self.core.spec.clone(), self.rtl.clone())
    }

    fn origin(&self) -> String {
        format!("gen --name {NAME} {}", self.core.flags)
    }

    fn edits(&self) -> &[String] {
        &self.edits
    }

    fn truth(&self) -> Result<Truth, Discard> {
        truth::decide(&self.core, &self.design)
    }

    fn arguments(&self) -> String {
        format!("verify {NAME}.toml --json --clocks {} --time-limit 120", self.clocks)
    }

    fn write_inputs(&self, folder: &Path) {
        fs::write(folder.join(format!("{NAME}.toml")), &self.core.spec).unwrap();
        fs::write(folder.join(self.design.language.file(NAME)), &self.rtl).unwrap();
    }

    fn write_original(&self, folder: &Path) {
        fs::write(folder.join(self.design.language.file("original")), &self.core.rtl).unwrap();
    }
}

fn edit(
    core: &Core,
    family: &'static Family,
    random: &mut Random,
) -> Option<(Design, Vec<String>)> {
    let mut stack = vec![family];
    let chances = [
        (Stage::Storage, 12),
        (Stage::Addition, 6),
        (Stage::Rewrite, 15),
        (Stage::Fault, 28),
        (Stage::Timing, 12),
        (Stage::Spelling, 25),
    ];
    for (stage, chance) in chances {
        if stage != family.stage && random.percent(chance) {
            stack.push(families::draw(random, |other| other.stage == stage));
        }
    }
    stack.sort_by_key(|family| family.stage);

    let mut design = core.design.clone();
    let mut edits = vec![];
    for family in stack {
        edits.push(format!("{}: {}", family.name, (family.edit)(&mut design, random)?));
    }
    (!design.has_race() && truth::is_within_reach(&design)).then_some((design, edits))
}
