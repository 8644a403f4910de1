//! Few tests for many faults: each fault goes into the first open test that can take it.

use mlca_generator::automaton::search::Budget;
use rayon::prelude::*;

use super::podem::Effort;
use super::{Builder, Cube, Verdicts};

/// The tests that are open at once. It is fixed, so that no result depends on the threads.
pub const OPEN_TESTS: usize = 16;
const CHUNKS: usize = 128;
/// The searches for each fault, of which the one with the fewest new bits wins.
const VARIANTS: u64 = 3;
/// After so many refusals in a row, a test searches for every second fault, then every third, and so on.
const PATIENCE: usize = 100;

struct Open<'a, 'b> {
    builder: &'a mut Builder<'b>,
    is_used: bool,
    /// The faults that it has refused since it last took one.
    refusals: usize,
}

/// Chunks of faults pass down the row of tests, so every test works at once, and the result is that
/// of taking them in turn. `known` has tests that the structural search may be unable to find.
pub fn pack(
    builders: &mut [Builder],
    faults: &[u32],
    known: &Verdicts,
    budget: &Budget,
) -> Vec<Cube> {
    let size = faults.len().div_ceil(CHUNKS).max(16);
    let mut chunks = Vec::from_iter(faults.chunks(size).map(<[u32]>::to_vec));
    let open = |builder| Open { builder, is_used: false, refusals: 0 };
    let mut tests = Vec::from_iter(builders.iter_mut().map(open));
    for step in (1..chunks.len() + tests.len()).take_while(|_| !budget.is_spent()) {
        let end = step.min(chunks.len());
        let first_test = step.saturating_sub(chunks.len());
        let pairs = Vec::from_iter(chunks[..end].iter_mut().rev().zip(&mut tests[first_test..]));
        (pairs.into_par_iter().with_max_len(1))
            .for_each(|(chunk, test)| chunk.retain(|&fault| !test.takes(fault, known.test(fault))));
    }
    tests.into_iter().filter(|test| test.is_used).map(|test| test.builder.finish()).collect()
}

impl Open<'_, '_> {
    fn takes(&mut self, fault: u32, known: Option<&Cube>) -> bool {
        self.refusals += 1;
        let is_worth_a_search = self.refusals.is_multiple_of(1 + self.refusals / PATIENCE);
        let lacking = known.and_then(|cube| self.builder.lacking(cube));
        let variants = if is_worth_a_search { 0..VARIANTS } else { 0..0 };
        let found =
            variants.map_while(|it| self.builder.extension(fault, Effort::beside_others(it)));
        let Some(cube) = found.chain(lacking).min_by_key(Cube::care_bits) else { return false };
        self.builder.add(&cube);
        (self.is_used, self.refusals) = (true, 0);
        true
    }
}
