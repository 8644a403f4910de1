//! Which cells each output reads. How they are drawn is a promise to users, and must never change.

use std::collections::BTreeSet;

use mlca_base::error::{Error, Result};

use super::echoes::Echoes;
use super::{Join, OutputBit, Term};
use crate::math::random::SplitMix64;

/// With the site, these fill four LUT4s in two levels. The two XORs are bent, which keeps the
/// output far from every linear function. The OR has degree 4, for linear complexity.
pub const OWN_JOINS: [Join; 3] = [Join::Xor, Join::Xor, Join::Or];
/// With the site, these fill a LUT4. They lengthen every XOR relation between outputs.
const STRONG_TAPS: usize = 3;
/// Outputs share terms in groups of this many, which keeps the wires of the second level short.
const GROUP: usize = 8;
/// The terms of an output, counted from its own place around its group. Their differences are all
/// distinct, so two outputs have at most one in common, and no XOR of outputs loses its degree.
const OFFSETS: [usize; 3] = [0, 1, 3];
/// Added to the width to seed the draw. Of nine tried at 64 cells, this one routes best on an iCE40.
const STRONG_DRAW: u64 = 1 << 32;
/// An output's taps are drawn again while it has echoes, up to this many times in all.
const MAX_TRIES: usize = 32;
type Wiring = (Vec<Term>, Vec<OutputBit>);

#[derive(Clone, Copy)]
pub struct Sites {
    pub cells: usize,
    pub count: usize,
    pub pitch: usize,
}

impl Sites {
    /// The cells that are the site of no output from this one on.
    fn free_for(self, output: usize) -> impl Iterator<Item = usize> {
        let taken = output..self.count;
        (0..self.cells).filter(move |cell| {
            !cell.is_multiple_of(self.pitch) || !taken.contains(&(cell / self.pitch))
        })
    }
}

/// Each item after a random word, in the order of those words.
fn shuffled(items: impl Iterator<Item = usize>, random: &mut SplitMix64) -> Vec<(u64, usize)> {
    let mut items: Vec<_> = items.map(|item| (random.word(), item)).collect();
    items.sort_unstable();
    items
}

/// The site, and then the first `count` of the choices in ascending order.
fn taps(site: usize, choices: &[(u64, usize)], count: usize) -> Vec<usize> {
    let others: BTreeSet<_> = choices.iter().take(count).map(|choice| choice.1).collect();
    std::iter::once(site).chain(others).collect()
}

/// The least loaded of the cells, in fours and in their random order. Their loads go up.
fn least_loaded(mut free: Vec<(u64, usize)>, fours: usize, load: &mut [usize]) -> Vec<[usize; 4]> {
    free.sort_by_key(|&(_, cell)| load[cell]);
    free.truncate(4 * fours.min(free.len() / 4));
    free.sort_unstable();
    free.iter().for_each(|&(_, cell)| load[cell] += 1);
    free.chunks_exact(4).map(|four| std::array::from_fn(|input| four[input].1)).collect()
}

/// Each output has `parities` taps besides its site, and a term for each join while cells last.
pub fn with_own_terms(sites: Sites, parities: usize, joins: &[Join]) -> Wiring {
    let mut random = SplitMix64::new(sites.cells as u64);
    let mut terms = Vec::new();
    let mut load = vec![0; sites.cells];
    let bit = |output: usize| {
        let free = shuffled(sites.free_for(output), &mut random);
        let first = terms.len();
        let fours = least_loaded(free[parities..].to_vec(), joins.len(), &mut load);
        let joined = joins[joins.len() - fours.len()..].iter().zip(fours);
        terms.extend(joined.map(|(&join, cells)| Term { join, cells, is_inverted: [false; 4] }));
        OutputBit {
            taps: taps(output * sites.pitch, &free, parities),
            terms: (first..terms.len()).collect(),
            either: None,
        }
    };
    let bits = (0..sites.count).map(bit).collect();
    (terms, bits)
}

/// Each output is the XOR of its taps, a term, and the OR of two other terms: three LUT4s in two
/// levels. A term is 1 six times in 16, so the OR of two is far closer to balanced than their AND.
pub fn with_shared_terms(
    sites: Sites,
    parities: usize,
    mut echoes: Option<Echoes>,
) -> Result<Wiring> {
    require_spare_cells(sites)?;
    let mut random = SplitMix64::new(STRONG_DRAW + sites.cells as u64);
    let mut load = vec![0; sites.cells];
    let term = |_| {
        let cells = least_loaded(shuffled(sites.free_for(0), &mut random), 1, &mut load)[0];
        // Without inversions, every term would lean towards 0 in a state with few ones.
        let signs = random.word();
        Term { join: Join::Xor, cells, is_inverted: [0, 1, 2, 3].map(|bit| signs >> bit & 1 == 1) }
    };
    let places = |output: usize| OFFSETS.map(|it| output / GROUP * GROUP + (output + it) % GROUP);
    let used: BTreeSet<_> = (0..sites.count).flat_map(places).collect();
    let terms: Vec<_> = used.iter().map(term).collect();
    let bit = |output: usize| {
        let [own, first, second] = places(output).map(|place| used.range(..place).count());
        let read = [own, first, second].map(|term| terms[term].cells).concat();
        let mut draw = || {
            let free =
                shuffled(sites.free_for(output).filter(|it| !read.contains(it)), &mut random);
            let taps = taps(output * sites.pitch, &free, parities.max(STRONG_TAPS));
            let bit = OutputBit { taps, terms: vec![own], either: Some([first, second]) };
            (echoes.as_ref().map_or(0, |echoes| echoes.count(&bit, &terms)), bit)
        };
        let mut best = draw();
        for _ in 1..MAX_TRIES {
            if best.0 > 0 {
                best = std::cmp::min_by_key(best, draw(), |(count, _)| *count);
            }
        }
        echoes.iter_mut().for_each(|echoes| echoes.add(&best.1, &terms));
        best.1
    };
    let bits = (0..sites.count).map(bit).collect();
    Ok((terms, bits))
}

/// A term reads four cells that are no site.
fn require_spare_cells(Sites { cells, count, .. }: Sites) -> Result<()> {
    if cells >= count + 4 {
        return Ok(());
    }
    let or_fewer =
        (cells > 4).then(|| format!(", or --out-bits {} or fewer", (cells - 4).min(cells / 2)));
    // Fewer than two cells for each bit would do, but would leave the sites adjacent.
    let advised = (2 * count).max(8);
    Err(Error::input(
        format!("{cells} cells are too few for {count} output bits with --mix strong"),
        format!("use {advised} cells{}", or_fewer.unwrap_or_default()),
    ))
}
