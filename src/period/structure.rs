//! Which familiar generator a machine is. Each guess is checked against the whole matrix.

use mlca_generator::automaton::binary::Boundary;
use mlca_generator::math::algebra::{AffineMap, Bits, Poly, Ring};

use super::machine::{Machine, variable};

const MAX_STEPS_PER_CLOCK: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Structure {
    /// Cell i is bit `order[i]` of the state.
    Automaton {
        rules: Vec<u8>,
        boundary: Boundary,
        order: Vec<usize>,
    },
    Lfsr(Lfsr),
    Xorshift(Xorshift),
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lfsr {
    pub is_fibonacci: bool,
    /// The characteristic polynomial of one step.
    pub polynomial: Poly,
    pub steps: usize,
    /// The term x^e is a tap at bit `order[e]` of the state.
    pub order: Vec<usize>,
}

/// Three shifts, to the left if positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Xorshift {
    pub width: usize,
    pub shifts: [i32; 3],
}

impl Structure {
    pub fn of_map(map: &AffineMap) -> Self {
        let rows = map.rows();
        let declared = Vec::from_iter(0..map.width());
        let automaton = |order: &[usize]| linear_automaton(&rows, &map.constant, order);
        let is_hybrid = |it: &Self| matches!(it, Self::Automaton { rules, .. } if rules.iter().all(|rule| [90, 150, 165, 105].contains(rule)));
        let reversed = Vec::from_iter(declared.iter().rev().copied());
        let lfsr = |is_fibonacci, order: &[usize]| {
            Lfsr::new(if is_fibonacci { &rows } else { &map.columns }, is_fibonacci, order)
        };
        let in_order =
            [(true, &reversed), (true, &declared), (false, &declared), (false, &reversed)];
        let hybrid = automaton(&declared)
            .filter(is_hybrid)
            .or_else(|| automaton(&path(&rows)?).filter(is_hybrid));
        hybrid
            .or_else(|| {
                in_order
                    .iter()
                    .filter_map(|(kind, order)| lfsr(*kind, order))
                    .min_by_key(|it| it.steps)
                    .map(Self::Lfsr)
            })
            .or_else(|| lfsr(true, &chain(&rows)?).map(Self::Lfsr))
            .or_else(|| lfsr(false, &chain(&map.columns)?).map(Self::Lfsr))
            .or_else(|| Xorshift::new(map).map(Self::Xorshift))
            .or_else(|| automaton(&declared))
            .unwrap_or(Self::Other)
    }

    /// An automaton, if each bit's logic reads only its neighbours.
    pub fn of_gates(machine: &Machine) -> Self {
        let width = machine.flops();
        let samples = Vec::from_iter((0..8).map(|seed| machine.simulate_at_random(seed)));
        let support = |cell: usize| {
            let mut cone = std::collections::BTreeSet::new();
            machine.xag.extend_cone(machine.next[cell], &mut cone);
            Vec::from_iter(cone.range(1..=width).map(|node| node - 1))
        };
        let value = |cell: usize, bits: [Option<usize>; 3], pattern: u8| {
            samples.iter().find_map(|words| {
                let matching = |(bit, shift): (Option<usize>, u8)| {
                    bit.map_or(!0, |bit| {
                        variable(bit).inverted_if(pattern >> shift & 1 == 0).word(words)
                    })
                };
                let lanes = bits
                    .into_iter()
                    .zip([2, 1, 0])
                    .map(matching)
                    .fold(!0, |all, lanes| all & lanes);
                (lanes != 0).then(|| machine.next[cell].word(words) & lanes != 0)
            })
        };
        automaton(&Vec::from_iter(0..width), support, value).unwrap_or(Self::Other)
    }
}

fn linear_automaton(rows: &[Bits], constant: &Bits, order: &[usize]) -> Option<Structure> {
    let value = |cell: usize, bits: [Option<usize>; 3], pattern: u8| {
        let is_summed = |&(bit, shift): &(Option<usize>, u8)| {
            bit.is_some_and(|bit| rows[cell].get(bit)) && pattern >> shift & 1 == 1
        };
        Some(
            constant.get(cell)
                ^ (bits.into_iter().zip([2, 1, 0]).filter(is_summed).count() % 2 == 1),
        )
    };
    automaton(order, |cell| rows[cell].ones().collect(), value)
}

/// `value` gives a bit's next value when its left neighbour, itself and its right one hold a pattern.
fn automaton(
    order: &[usize],
    support: impl Fn(usize) -> Vec<usize>,
    value: impl Fn(usize, [Option<usize>; 3], u8) -> Option<bool>,
) -> Option<Structure> {
    let last = order.len().checked_sub(1).filter(|&last| last > 0)?;
    let wraps = last > 1
        && (support(order[0]).contains(&order[last]) || support(order[last]).contains(&order[0]));
    let mut rules = Vec::new();
    for (cell, &bit) in order.iter().enumerate() {
        let left = cell.checked_sub(1).or(wraps.then_some(last));
        let right = (cell < last).then_some(cell + 1).or(wraps.then_some(0));
        let bits = [left, Some(cell), right].map(|cell| Some(order[cell?]));
        if !support(bit).iter().all(|read| bits.contains(&Some(*read))) {
            return None;
        }
        // A neighbour past the end is always 0. Taking it for XORed in makes a linear rule 90 or 150.
        let unseen = u8::from(left.is_none()) << 2 | u8::from(right.is_none());
        let entry = |pattern: u8| {
            Some(
                u8::from(value(bit, bits, pattern & !unseen)? ^ (pattern & unseen != 0)) << pattern,
            )
        };
        rules.push((0..8).map(entry).sum::<Option<u8>>()?);
    }
    if !wraps {
        for (end, inner, seen) in [(0, 1, 0x0f), (last, last - 1, 0x55)] {
            if (rules[end] ^ rules[inner]) & seen == 0 {
                rules[end] = rules[inner];
            }
        }
    }
    Some(Structure::Automaton {
        rules,
        boundary: if wraps { Boundary::Periodic } else { Boundary::Null },
        order: order.to_vec(),
    })
}

/// The bits from one end to the other, if each reads just those beside it.
fn path(rows: &[Bits]) -> Option<Vec<usize>> {
    let others = |bit: usize| rows[bit].ones().filter(move |&other| other != bit);
    let mut order = vec![(0..rows.len()).find(|&bit| others(bit).count() == 1)?];
    while order.len() < rows.len() {
        order.push(others(*order.last()?).find(|bit| !order.contains(bit))?);
    }
    Some(order)
}

/// An order in which each vector but the last is the unit vector of the next.
fn chain(vectors: &[Bits]) -> Option<Vec<usize>> {
    let mut before = vec![None; vectors.len()];
    for (index, vector) in vectors.iter().enumerate().filter(|(_, vector)| vector.count_ones() == 1)
    {
        before[vector.ones().next()?] = Some(index);
    }
    let last = vectors.iter().position(|vector| vector.count_ones() != 1)?;
    let mut order =
        Vec::from_iter(std::iter::successors(Some(last), |&bit| before[bit]).take(vectors.len()));
    order.reverse();
    (order.len() == vectors.len()).then_some(order)
}

impl Lfsr {
    /// After k steps, row j of a Fibonacci LFSR and column j of a Galois one are x^(k + j).
    fn new(vectors: &[Bits], is_fibonacci: bool, order: &[usize]) -> Option<Self> {
        let width = order.len();
        let power = |j: usize| {
            Poly::from_exponents(
                (0..width).filter(|&exponent| vectors[order[j]].get(order[exponent])),
            )
        };
        let overflows = (0..width - 1).find(|&j| vectors[order[j]].get(order[width - 1]))?;
        let polynomial = &(&power(overflows) * &Poly::x()) + &power(overflows + 1);
        let ring = Ring::new(&polynomial);
        let first = ring.residue(&power(0));
        let mut value = ring.residue(&Poly::one());
        let mut times_x = |expected: &[u64]| {
            ring.multiply_by_x(&mut value);
            value == expected
        };
        let steps = (1..=MAX_STEPS_PER_CLOCK).find(|_| times_x(&first))?;
        (1..width).all(|j| times_x(&ring.residue(&power(j)))).then(|| Self {
            is_fibonacci,
            polynomial,
            steps,
            order: order.to_vec(),
        })
    }

    /// As tables of taps count them: the stages from the input, which start at 1.
    pub fn taps(&self) -> Vec<usize> {
        let width = self.order.len();
        (0..width)
            .filter(|&exponent| self.polynomial.coefficient(exponent))
            .map(|exponent| width - exponent)
            .collect()
    }

    /// The bits that are summed, or for a Galois LFSR those that the feedback goes to.
    pub fn mask(&self) -> Bits {
        let mut mask = Bits::zero(self.order.len());
        self.taps().into_iter().for_each(|tap| mask.flip(self.order[self.order.len() - tap]));
        mask
    }
}

impl Xorshift {
    fn new(map: &AffineMap) -> Option<Self> {
        let width =
            Some(map.width()).filter(|width| (4..=64).contains(width) && map.constant.is_zero())?;
        let probe = Bits::from_words(width, vec![0x9e37_79b9_7f4a_7c15]);
        let image = map.apply(&probe).words()[0];
        let shifts = || (1..width as i32).flat_map(|shift| [shift, -shift]);
        let all = shifts().flat_map(|a| {
            shifts().flat_map(move |b| shifts().map(move |c| Self { width, shifts: [a, b, c] }))
        });
        // Shifts in one direction commute, and the usual form has the other one between them.
        let fitting = all.filter(|it| it.apply(probe.words()[0]) == image && it.map() == *map);
        fitting.min_by_key(|it| it.shifts[0] * it.shifts[2] < 0)
    }

    fn apply(self, x: u64) -> u64 {
        let mask = u64::MAX >> (64 - self.width);
        self.shifts
            .iter()
            .fold(x, |x, &shift| x ^ if shift > 0 { x << shift & mask } else { x >> -shift })
    }

    pub fn map(self) -> AffineMap {
        let columns =
            (0..self.width).map(|bit| Bits::from_words(self.width, vec![self.apply(1 << bit)]));
        AffineMap { columns: columns.collect(), constant: Bits::zero(self.width) }
    }
}
