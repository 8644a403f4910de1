//! The first state.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_base::text::abridged;

use super::options::is_set;
use super::{Design, Kind, Language, SeedParameter, Spec, port};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::prng::dense_seed;
use crate::math::algebra::{Bits, Verdict};
use crate::notation::parse_number;

/// Only degenerate rules fix all of the first few states, so a short try is enough.
const SMALL_SEEDS: u32 = 256;

impl Design {
    /// The same core with another seed, which is checked as that of a spec is.
    pub fn with_seed(&self, text: &str, progress: &dyn Progress) -> Result<Self> {
        let mut spec = Spec::default();
        spec.automaton.seed = Some(text.to_owned().into());
        let design = Self { seed: spec.seed_for(self.kind(), &self.automaton)?, ..self.clone() };
        Ok(Self { orbit: design.automaton.orbit(&design.origin(), progress), ..design })
    }
}

impl Spec {
    /// Only on one long cycle is the header's period true of every value.
    pub(super) fn seed_parameter(&self, design: &Design) -> Result<Option<SeedParameter>> {
        if !is_set(self.core.seed_parameter) {
            return Ok(None);
        }
        // VHDL ignores case, so there `SEED` would be the port `seed`.
        let is_taken = design.language == Language::Vhdl
            && design.ports().iter().any(|it| it.name == port::SEED);
        let name = if is_taken { "RESET_SEED" } else { "SEED" };
        let (cause, cure) = if design.maximal != Verdict::Yes {
            ("--seed-parameter needs an automaton that is proved maximal, or the period would depend on the value".to_owned(), "use a maximal one, or --load")
        } else if design.name.eq_ignore_ascii_case(name) {
            (format!("the core and its parameter would both be `{name}`"), "use another --name")
        } else {
            let lockup =
                if design.kind().only_compacts() { None } else { design.automaton.lockup() };
            return Ok(Some(SeedParameter { name, lockup }));
        };
        Err(self.blame("seed_parameter", Error::input(cause, cure)))
    }

    pub fn seed(&self, automaton: &AnyAutomaton) -> Result<Bits> {
        self.seed_for(self.core.kind.unwrap_or_default(), automaton)
    }

    /// A compactor starts from any state, by default 0. No other core may start in a fixed point.
    pub(super) fn seed_for(&self, kind: Kind, automaton: &AnyAutomaton) -> Result<Bits> {
        let given =
            self.parse_option("seed", &self.automaton.seed, |text| parse_seed(text, automaton))?;
        let moves = |state: &Bits| automaton.step(state) != *state;
        let seed = match (given, kind) {
            (given, Kind::Misr | Kind::Sisr) => Some(given.unwrap_or(Bits::zero(automaton.bits()))),
            (Some(seed), _) if !moves(&seed) => {
                let cause = format!(
                    "the seed {} is a lock-up state: the automaton never leaves it",
                    abridged(&seed.to_string())
                );
                return Err(
                    self.blame("seed", Error::input(cause, "use another seed, or drop --seed"))
                );
            }
            (Some(seed), _) => Some(seed),
            (None, Kind::Prng) => dense_seed(automaton),
            (None, Kind::Generator | Kind::Bilbo) => {
                let bits = automaton.bits();
                // The lowest number that moves; failing that, a single 1 in any cell.
                let small =
                    (1..=SMALL_SEEDS).filter_map(|value| Bits::from_number(bits, &value.into()));
                let units = (0..automaton.cells())
                    .map(|cell| Bits::unit(bits, cell * automaton.bits_per_cell()));
                small
                    .chain(units)
                    .filter(|state| unused_code(automaton, state).is_none())
                    .find(moves)
            }
        };
        seed.ok_or_else(|| {
            Error::input("every seed tried is a lock-up state", "give --seed, or check the rules")
        })
    }
}

fn unused_code(automaton: &AnyAutomaton, state: &Bits) -> Option<usize> {
    automaton.values(state).iter().position(|&value| value >= automaton.q())
}

fn parse_seed(text: &str, automaton: &AnyAutomaton) -> Result<Bits> {
    let value = parse_number(text)?;
    let bits = automaton.bits();
    let (cause, cure) = match Bits::from_number(bits, &value)
        .map(|seed| (unused_code(automaton, &seed), seed))
    {
        Some((None, seed)) => return Ok(seed),
        Some((Some(cell), _)) => (
            format!("the seed puts a value past {} in cell {cell}", automaton.q() - 1),
            format!(
                "the seed is the port `state`, with {} bits for each cell",
                automaton.bits_per_cell()
            ),
        ),
        None => (
            format!("the seed overflows: it has {} bits, and the state has {bits}", value.bits()),
            format!("use a seed below 2^{bits}"),
        ),
    };
    Err(Error::input(cause, cure).at(text, 0..text.len()))
}
