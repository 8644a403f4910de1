//! Turns a number into a mutant.

use std::path::Path;

use crate::cores::Core;
use crate::design::Design;
use crate::families::{self, Family, Stage};
use crate::print::{self, Reader};
use crate::random::Random;
use crate::truth;

/// A family that does not suit a core after so many tries gets another core.
const TRIES_FOR_A_CORE: usize = 8;

pub struct Mutant {
    pub number: u64,
    pub core: Core,
    pub design: Design,
    pub rtl: String,
    /// The family that it is counted under. Edits of others may be stacked on it.
    pub family: &'static str,
    pub edits: Vec<String>,
    /// The length of the verifier's lockstep run. At 2, its proof stands alone.
    pub clocks: u32,
}

impl Mutant {
    /// The family of a number, without the cost of making its mutant.
    pub fn family_of(number: u64) -> &'static str {
        families::draw(&mut Random(number), |_| true).name
    }

    pub fn new(mlca: &Path, number: u64) -> Self {
        let mut random = Random(number);
        let family = families::draw(&mut random, |_| true);
        let clocks = if random.percent(35) { 2 } else { 2000 };
        loop {
            let core = Core::draw(mlca, &mut random);
            let edited = (0..TRIES_FOR_A_CORE).find_map(|_| edit(&core, family, &mut random));
            if let Some((design, edits)) = edited {
                let rtl = print::rtl(&design, Reader::Verifier);
                return Self { number, core, design, rtl, family: family.name, edits, clocks };
            }
        }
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
