//! The maximal generators that are closest to one that is not.

use std::collections::HashSet;

use mlca_generator::automaton::binary::Boundary;
use mlca_generator::math::algebra::{FactorTable, Poly, Primitivity, all_ones, primitivity};
use num_integer::Integer;
use num_traits::One;

use super::structure::{Lfsr, Structure, Xorshift};

const SUGGESTIONS: usize = 3;
/// About one candidate in n is maximal, so this many for each bit rarely fall short.
const CANDIDATES_PER_BIT: usize = 32;
const MAX_SHIFT_CHANGE: i32 = 12;
/// Rule 90 and rule 150 differ in these bits, as do their complements.
const SELF_READING: u8 = 90 ^ 150;

/// Those with the fewest changes first.
pub fn maximal_ones(structure: &Structure, width: usize, table: &FactorTable) -> Vec<Structure> {
    let is_primitive = |p: &Poly| primitivity(p, table) == Primitivity::Primitive;
    let most = if table.is_complete(2, width) { CANDIDATES_PER_BIT * width } else { 0 };
    match structure {
        Structure::Lfsr(lfsr) => {
            let is_coprime = |steps: &usize| all_ones(width).gcd(&(*steps).into()).is_one();
            let mut steps = (0..)
                .flat_map(|change| [lfsr.steps + change, lfsr.steps.saturating_sub(change)])
                .filter(is_coprime);
            let with =
                |polynomial, steps| Structure::Lfsr(Lfsr { polynomial, steps, ..lfsr.clone() });
            if is_primitive(&lfsr.polynomial) {
                return steps
                    .take(SUGGESTIONS)
                    .map(|steps| with(lfsr.polynomial.clone(), steps))
                    .collect();
            }
            let steps = steps.next().unwrap_or(1);
            let mut seen = HashSet::new();
            let found = nearby_taps(&lfsr.polynomial)
                .filter(|p| seen.insert(p.clone()))
                .take(most)
                .filter(is_primitive);
            found.take(SUGGESTIONS).map(|polynomial| with(polynomial, steps)).collect()
        }
        Structure::Automaton { rules, order, .. }
            if rules.iter().all(|rule| [90, 150, 165, 105].contains(rule)) =>
        {
            let flipped = |cells: Vec<usize>| {
                let mut rules = rules.clone();
                cells.into_iter().for_each(|cell| rules[cell] ^= SELF_READING);
                rules
            };
            let is_maximal = |rules: &Vec<u8>| {
                is_primitive(&Poly::continuant(
                    rules.iter().map(|rule| (matches!(rule, 150 | 105), true)),
                ))
            };
            let found = (0..=4)
                .flat_map(|count| subsets(width, count))
                .take(most)
                .map(flipped)
                .filter(is_maximal);
            found
                .take(SUGGESTIONS)
                .map(|rules| Structure::Automaton {
                    rules,
                    boundary: Boundary::Null,
                    order: order.clone(),
                })
                .collect()
        }
        Structure::Xorshift(xorshift) => {
            let found =
                nearby_shifts(*xorshift).filter(|it| is_primitive(&it.map().characteristic()));
            found.take(SUGGESTIONS).map(Structure::Xorshift).collect()
        }
        Structure::Automaton { .. } | Structure::Other => Vec::new(),
    }
}

/// With the last stage tapped, and an odd number of terms. A tap that moves a little comes first.
fn nearby_taps(given: &Poly) -> impl Iterator<Item = Poly> {
    let width = given.degree();
    let base = Poly::from_exponents(
        given.exponents().into_iter().filter(|&exponent| exponent > 0).chain([0]),
    );
    let taps = Vec::from_iter((1..width).filter(|&exponent| base.coefficient(exponent)));
    let removals = Vec::from_iter(taps.iter().map(|&tap| vec![tap]));
    let moves = (1..width).flat_map(move |by| {
        let targets = |&tap: &usize| [tap + by, tap.wrapping_sub(by)].map(|to| vec![tap, to]);
        Vec::from_iter(taps.iter().flat_map(targets).filter(|pair| (1..width).contains(&pair[1])))
    });
    let is_odd = base.weight() % 2 == 1;
    let counts = (1..=4).filter(move |count| (count % 2 == 0) == is_odd);
    let any = counts
        .flat_map(move |count| subsets(width - 1, count))
        .map(|set| Vec::from_iter(set.into_iter().map(|it| it + 1)));
    let changes =
        [Vec::new()].into_iter().chain(removals).chain(moves.filter(move |_| is_odd)).chain(any);
    changes.map(move |change| &base + &Poly::from_exponents(change)).filter(|p| p.weight() % 2 == 1)
}

fn nearby_shifts(given: Xorshift) -> impl Iterator<Item = Xorshift> {
    let range = || -MAX_SHIFT_CHANGE..=MAX_SHIFT_CHANGE;
    let mut changes = Vec::from_iter(
        range().flat_map(|a| range().flat_map(move |b| range().map(move |c| [a, b, c]))),
    );
    changes.sort_by_key(|change| {
        (
            change.iter().filter(|&&by| by != 0).count(),
            change.iter().map(|by| by.abs()).sum::<i32>(),
        )
    });
    changes.into_iter().filter_map(move |change| {
        let shifts = [0, 1, 2].map(|at| given.shifts[at] + change[at]);
        let is_like = |at: usize| {
            shifts[at].signum() == given.shifts[at].signum()
                && shifts[at].abs() < given.width as i32
        };
        (0..3).all(is_like).then_some(Xorshift { shifts, ..given })
    })
}

/// The subsets of `0..size` with `count` members, each ascending.
fn subsets(size: usize, count: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors((count <= size).then(|| Vec::from_iter(0..count)), move |set| {
        let place =
            (0..count).find(|&at| set[at] + 1 < set.get(at + 1).copied().unwrap_or(size))?;
        Some((0..place).chain([set[place] + 1]).chain(set[place + 1..].iter().copied()).collect())
    })
}
