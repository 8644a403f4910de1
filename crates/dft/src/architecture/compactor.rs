//! The compactor's automaton. With the generator's polynomial, a sequence that passes through
//! linear logic could cancel in it.

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_base::text::joined;
use mlca_generator::automaton::search::{is_primitive, polynomial_of};
use mlca_generator::design::{Design, Kind, Need, Spec};
use mlca_generator::math::algebra::Bits;

use super::{Choices, CompactorRules, Cores};

/// Also settles [`CompactorRules::Unshared`] in the `choices` as one of the others.
pub fn compactor(
    width: usize,
    data_width: usize,
    generator: &Design,
    choices: &mut Choices,
    progress: &dyn Progress,
) -> Result<Design> {
    let mut spec = Spec::default();
    spec.core.data_width = Some(data_width);
    let mut usual = spec.clone();
    usual.automaton.width = Some(width);
    usual.automaton.min_cost = Some(choices.cores == Cores::FewestGates);
    let usual = usual.model(Kind::Misr, Need::Core, progress)?;
    if choices.compactor == CompactorRules::Unshared {
        choices.compactor =
            another_mask(&usual, generator).map_or(CompactorRules::Usual, CompactorRules::Mask);
    }
    let CompactorRules::Mask(mask) = choices.compactor else { return Ok(usual) };
    let rules = (0..width).map(|cell| if mask >> cell & 1 == 1 { 150 } else { 90 });
    spec.automaton.rules = Some(joined(rules, ",").into());
    spec.model(Kind::Misr, Need::Core, progress)
}

/// If the two share a polynomial: maximal rules with another, which differ from the compactor's
/// only in the first few cells and so cost about the same. Two cells have no other.
fn another_mask(compactor: &Design, generator: &Design) -> Option<u64> {
    let own = compactor.automaton.require_binary("a compactor").ok()?;
    let shared = generator.automaton.require_binary("a generator").ok()?.polynomial()?;
    if own.polynomial() != Some(shared) {
        return None;
    }
    let usual = own.automaton().hybrid_mask()?;
    let changes = 1..=u64::MAX >> (64 - usual.width());
    changes.map(|change| usual.words()[0] ^ change).find(|&mask| {
        let polynomial = polynomial_of(&Bits::from_words(usual.width(), vec![mask]));
        polynomial != *shared && is_primitive(&polynomial, own.table())
    })
}
