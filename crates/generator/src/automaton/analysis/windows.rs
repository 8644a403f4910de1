//! Fixed points and injectivity of any rules, in one pass along the cells.
//!
//! A window at position k holds five bits: cells 0 and 1, which a periodic boundary needs at the
//! end, and cells k-2, k-1 and k. Every rule's inputs lie together in some window.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::automaton::binary::{Automaton, rule};
use crate::math::algebra::Bits;

const WINDOWS: usize = 32;
const MAX_LISTED: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct FixedPoints {
    pub count: BigUint,
    /// The first few, in the order of the base's states.
    pub first: Vec<Bits>,
}

fn first_windows() -> impl Iterator<Item = usize> + Clone {
    (0..4).map(|cells| cells | cells << 3)
}

fn slide(window: usize, new_cell: usize) -> usize {
    window & 3 | window >> 3 << 2 | new_cell << 4
}

/// The rules that are settled at one position.
struct Position<'a> {
    automaton: &'a Automaton,
    k: usize,
    cells: Vec<usize>,
}

impl<'a> Position<'a> {
    fn new(automaton: &'a Automaton, k: usize) -> Self {
        let last_input =
            |cell| automaton.neighbours(cell).into_iter().flatten().fold(1, usize::max);
        let mut cells = vec![0, k - 1, k];
        cells.dedup();
        cells.retain(|&cell| last_input(cell) == k);
        Self { automaton, k, cells }
    }

    fn value(&self, window: usize, cell: usize) -> bool {
        window >> (if cell < 2 { cell } else { cell + 4 - self.k }) & 1 == 1
    }

    fn output(&self, window: usize, cell: usize) -> bool {
        let inputs = self.automaton.neighbours(cell);
        let inputs = inputs.map(|input| input.is_some_and(|input| self.value(window, input)));
        rule::output(self.automaton.rules()[cell], inputs)
    }

    fn is_fixed(&self, window: usize) -> bool {
        self.cells.iter().all(|&cell| self.output(window, cell) == self.value(window, cell))
    }

    fn outputs(&self, window: usize) -> u8 {
        self.cells.iter().fold(0, |all, &cell| all << 1 | u8::from(self.output(window, cell)))
    }
}

/// The fixed points of the base.
pub fn fixed_points(automaton: &Automaton) -> FixedPoints {
    let mut counts = vec![BigUint::zero(); WINDOWS];
    first_windows().for_each(|window| counts[window] = 1u8.into());
    // reachable[k - 1] is the set of windows at k that a fixed prefix ends in.
    let mut reachable = Vec::new();
    for k in 1..automaton.width() {
        let position = Position::new(automaton, k);
        let mut next = vec![BigUint::zero(); WINDOWS];
        for (window, count) in counts.iter().enumerate().filter(|(_, count)| !count.is_zero()) {
            let successors =
                if k == 1 { &[window][..] } else { &[slide(window, 0), slide(window, 1)] };
            successors
                .iter()
                .filter(|&&to| position.is_fixed(to))
                .for_each(|&to| next[to] += count);
        }
        counts = next;
        reachable.push(window_set(|window| !counts[window].is_zero()));
    }
    FixedPoints { count: counts.iter().sum(), first: smallest_states(&reachable) }
}

fn window_set(contains: impl Fn(usize) -> bool) -> u32 {
    (0..WINDOWS).map(|window| u32::from(contains(window)) << window).sum()
}

/// Reads states back from the last cell to the first, zeros before ones.
fn smallest_states(reachable: &[u32]) -> Vec<Bits> {
    const NEWEST_IS_ONE: u32 = 0xffff_0000;
    let width = reachable.len() + 1;
    let mut found = Vec::new();
    let mut pending = vec![(width - 1, reachable[width - 2], Bits::zero(width))];
    while let Some((k, windows, mut state)) = pending.pop()
        && found.len() < MAX_LISTED
    {
        if k == 1 {
            for window in first_windows().filter(|window| windows >> window & 1 == 1) {
                let mut complete = state.clone();
                complete.words_mut()[0] |= window as u64 & 3;
                found.push(complete);
            }
            continue;
        }
        let before = |new_cell| {
            reachable[k - 2] & window_set(|window| windows >> slide(window, new_cell) & 1 == 1)
        };
        let with_zero = windows & !NEWEST_IS_ONE != 0;
        let with_one = windows & NEWEST_IS_ONE != 0;
        // Only the nearest few branches can be among the first states.
        if pending.len() > 2 * MAX_LISTED {
            pending.drain(..MAX_LISTED);
        }
        if with_one && with_zero {
            let mut branch = state.clone();
            branch.flip(k);
            pending.push((k - 1, before(1), branch));
        } else if with_one {
            state.flip(k);
        }
        if with_one || with_zero {
            pending.push((k - 1, before(usize::from(!with_zero)), state));
        }
    }
    found.truncate(MAX_LISTED);
    found
}

/// Whether no two states of the base have the same successor. It follows pairs of windows whose
/// outputs have agreed so far, and notes whether their cells have differed.
pub fn is_injective(automaton: &Automaton) -> bool {
    let mut pairs: Vec<_> =
        first_windows().flat_map(|a| first_windows().map(move |b| (a, b, a != b))).collect();
    for k in 1..automaton.width() {
        if k > 1 {
            let extend = |(a, b, differed): (usize, usize, bool)| {
                [(0, 0), (0, 1), (1, 0), (1, 1)]
                    .map(|(x, y)| (slide(a, x), slide(b, y), differed || x != y))
            };
            pairs = pairs.into_iter().flat_map(extend).collect();
        }
        let position = Position::new(automaton, k);
        let outputs: [u8; WINDOWS] = std::array::from_fn(|window| position.outputs(window));
        pairs.retain(|&(a, b, _)| outputs[a] == outputs[b]);
        pairs.sort_unstable();
        pairs.dedup();
    }
    pairs.iter().all(|&(_, _, differed)| !differed)
}
