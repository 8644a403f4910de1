//! The ways to edit a core. None says whether its result is right: the ground truth decides that.

mod additions;
mod clocking;
mod faults;
mod logic;
mod redundancy;
mod rewrites;
mod sensitivity;
mod spelling;
mod storage;

use crate::design::Design;
use crate::random::Random;

/// Edits are stacked in this order, one of each at most, so a fault can land in a new structure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Storage,
    Addition,
    Rewrite,
    Fault,
    /// After the faults, which would make clocks and asynchronous resets glitch.
    Timing,
    Spelling,
}

/// Describes what it did, or returns `None` if it does not suit the design, which is then spoilt.
type Edit = fn(&mut Design, &mut Random) -> Option<String>;

pub struct Family {
    pub name: &'static str,
    pub stage: Stage,
    /// How often it is drawn, beside the others.
    weight: usize,
    pub edit: Edit,
}

const fn family(name: &'static str, stage: Stage, weight: usize, edit: Edit) -> Family {
    Family { name, stage, weight, edit }
}

pub const FAMILIES: &[Family] = &[
    family("logic edit", Stage::Fault, 4, logic::edit),
    family("priority", Stage::Fault, 1, logic::swap_priority),
    family("start value", Stage::Fault, 1, logic::change_start_value),
    family("rare fault", Stage::Fault, 4, logic::rare_fault),
    family("undefined output", Stage::Fault, 1, logic::undefined_output),
    family("age counter", Stage::Addition, 2, additions::age_counter),
    family("bounded counter", Stage::Addition, 3, additions::bounded_counter),
    family("sticky flag", Stage::Addition, 3, additions::sticky_flag),
    family("delayed fault", Stage::Addition, 2, additions::delayed_fault),
    family("between edges", Stage::Addition, 2, additions::between_edges),
    family("copy", Stage::Storage, 2, redundancy::copy),
    family("parity bit", Stage::Storage, 2, redundancy::parity),
    family("triple redundancy", Stage::Storage, 4, redundancy::triple),
    family("look-ahead", Stage::Storage, 2, redundancy::look_ahead),
    family("falling-edge shadow", Stage::Storage, 2, redundancy::shadow),
    family("recoded storage", Stage::Storage, 2, storage::recode),
    family("split register", Stage::Storage, 1, storage::split),
    family("latch pair", Stage::Storage, 2, storage::latch_pair),
    family("scan multiplexer", Stage::Storage, 2, storage::scan),
    family("clock gate", Stage::Timing, 4, clocking::gate),
    family("wrong clock gate", Stage::Timing, 3, clocking::wrong_gate),
    family("inverted clock", Stage::Timing, 2, clocking::invert),
    family("reset edge", Stage::Timing, 2, sensitivity::reset_edge),
    family("faked reset", Stage::Timing, 2, sensitivity::faked_reset),
    family("reset from logic", Stage::Timing, 2, sensitivity::reset_from_logic),
    family("incomplete list", Stage::Timing, 1, sensitivity::incomplete_list),
    family("boolean identity", Stage::Rewrite, 2, rewrites::identity),
    family("branches", Stage::Rewrite, 1, rewrites::branches),
    family("construct", Stage::Spelling, 3, spelling::construct),
    family("spelling", Stage::Spelling, 2, spelling::respell),
];

pub fn draw(random: &mut Random, is_wanted: impl Fn(&Family) -> bool) -> &'static Family {
    let wanted = FAMILIES.iter().filter(|family| is_wanted(family));
    random.pick(wanted.flat_map(|family| std::iter::repeat_n(family, family.weight))).unwrap()
}
