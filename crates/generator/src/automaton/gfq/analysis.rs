//! Maximality and cycles over GF(q).

use std::sync::OnceLock;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_FIELD_WALK_LOG2;
use mlca_base::progress::{Progress, Task};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::FieldAutomaton;
use crate::automaton::analysis::{Cycles, Lengths};
use crate::automaton::model::Orbit;
use crate::math::algebra::gfq::{FieldPoly, factorize, order_of_x, primitivity};
use crate::math::algebra::{Bits, Factor, FactorTable, Primitivity};

#[derive(Clone, Debug)]
pub struct FieldAnalysis {
    pub automaton: FieldAutomaton,
    pub table: FactorTable,
    pub polynomial: FieldPoly,
    primitivity: OnceLock<Primitivity>,
}

impl FieldAnalysis {
    pub fn new(automaton: FieldAutomaton, table: FactorTable) -> Self {
        Self {
            polynomial: automaton.characteristic(),
            automaton,
            table,
            primitivity: OnceLock::new(),
        }
    }

    pub fn primitivity(&self) -> &Primitivity {
        self.primitivity.get_or_init(|| primitivity(&self.polynomial, &self.table))
    }

    pub fn full_period(&self) -> BigUint {
        self.automaton.field.group_size(self.automaton.width())
    }

    /// The order of x modulo a power of an irreducible polynomial.
    fn order(&self, factor: &FieldPoly, power: usize) -> Option<BigUint> {
        let q = usize::from(self.automaton.field.order());
        let covering =
            std::iter::successors(Some(1), |size| Some(size * q)).find(|&size| size >= power)?;
        Some(order_of_x(factor, &self.table).exact()? * covering)
    }

    pub fn fixed_point_count(&self) -> BigUint {
        let field = self.automaton.field;
        field.group_size(self.kernel_dimension(&FieldPoly::x(field).minus(&FieldPoly::one(field))))
            + 1u8
    }

    /// The dimension of the kernel of poly(T).
    fn kernel_dimension(&self, poly: &FieldPoly) -> usize {
        let automaton = &self.automaton;
        let n = self.automaton.width();
        // With an unbroken chain of dependencies one state generates all others.
        let rules = &automaton.rules;
        if rules[1..].iter().all(|rule| rule[0] != 0)
            || rules[..n - 1].iter().all(|rule| rule[2] != 0)
        {
            return poly.gcd(&self.polynomial).degree();
        }
        let mut span = Span { automaton, rows: Vec::new() };
        let unit = |cell| Vec::from_iter((0..n).map(|other| u8::from(other == cell)));
        (0..n).filter(|&cell| span.insert(automaton.combine(poly, &unit(cell))).is_some()).count()
    }

    /// As for binary automata, with powers of q in place of powers of 2.
    pub fn cycles(&self) -> Option<Cycles> {
        let field = self.automaton.field;
        let mut parts = Vec::new();
        for Factor { poly: factor, multiplicity } in
            factorize(&self.polynomial).into_iter().filter(|f| f.poly != FieldPoly::x(field))
        {
            let mut lengths = Lengths::from([(BigUint::one(), BigUint::one())]);
            let mut counted = BigUint::one();
            for power in std::iter::successors(Some(1), |&power| {
                (power < multiplicity).then(|| power * usize::from(field.order()))
            }) {
                let poly = (0..power.min(multiplicity))
                    .fold(FieldPoly::one(field), |all, _| all.times(&factor));
                let dimension = if power >= multiplicity {
                    poly.degree()
                } else {
                    self.kernel_dimension(&poly)
                };
                let states = field.group_size(dimension) + 1u8;
                let length = self.order(&factor, power)?;
                if states > counted {
                    *lengths.entry(length.clone()).or_default() += (&states - &counted) / length;
                }
                counted = states;
            }
            parts.push(lengths);
        }
        Some(Cycles::product(parts))
    }

    /// The length of the cycle that `seed` leads to, counted in the model.
    pub fn walk(&self, seed: &Bits, progress: &dyn Progress) -> Result<u64> {
        let automaton = &self.automaton;
        let seed = self.automaton.unpack(seed);
        let orbit = self
            .orbit(&seed)
            .filter(|orbit| orbit.period.bits() <= MAX_FIELD_WALK_LOG2)
            .ok_or_else(|| {
                Error::input(
                    format!(
                        "over GF(q), --walk is limited to cycles of 2^{MAX_FIELD_WALK_LOG2} states"
                    ),
                    "drop --walk",
                )
            })?;
        let period = u64::try_from(orbit.period).map_err(Error::internal)?;
        let start = (0..orbit.tail).fold(seed, |state, _| automaton.step(&state));
        let task = Task::start(progress, "walking the model", period);
        let mut state = start.clone();
        let counted = (1..=period).find(|steps| {
            if steps % (1 << 20) == 0 {
                task.advance(1 << 20);
            }
            state = automaton.step(&state);
            state == start
        });
        counted
            .filter(|&counted| counted == period)
            .ok_or_else(|| Error::internal("the walk does not confirm the computed period"))
    }

    pub fn orbit(&self, seed: &[u8]) -> Option<Orbit> {
        let automaton = &self.automaton;
        let n = self.automaton.width();
        match self.primitivity() {
            Primitivity::Primitive if seed.iter().any(|&cell| cell != 0) => {
                return Some(Orbit { tail: 0, period: self.full_period() });
            }
            Primitivity::Undecided => return None,
            _ => {}
        }
        let mut span = Span { automaton, rows: Vec::new() };
        let mut state = seed.to_vec();
        let minimal = (0..=n).find_map(|power| {
            let tagged = state
                .iter()
                .copied()
                .chain((0..=n).map(|place| u8::from(place == power)))
                .collect();
            state = automaton.step(&state);
            span.insert(tagged)
        })?;
        let mut orbit = Orbit { tail: 0, period: BigUint::one() };
        let minimal = FieldPoly::new(automaton.field, minimal);
        for Factor { poly: factor, multiplicity } in
            if minimal.degree() == 0 { Vec::new() } else { factorize(&minimal) }
        {
            if factor == FieldPoly::x(automaton.field) {
                orbit.tail = multiplicity as u64
            } else {
                orbit.period = orbit.period.lcm(&self.order(&factor, multiplicity)?)
            }
        }
        Some(orbit)
    }
}

/// Gaussian elimination on states, each of which may be followed by a tag.
struct Span<'a> {
    automaton: &'a FieldAutomaton,
    rows: Vec<(usize, Vec<u8>)>,
}

impl Span<'_> {
    /// If the state is already in the span, returns what is left of its tag.
    fn insert(&mut self, mut row: Vec<u8>) -> Option<Vec<u8>> {
        let field = self.automaton.field;
        let n = self.automaton.width();
        for (pivot, basis) in &self.rows {
            let factor = field.neg(row[*pivot]);
            field.add_multiple(&mut row, factor, basis);
        }
        let Some(pivot) = row[..n].iter().position(|&cell| cell != 0) else {
            return Some(row.split_off(n));
        };
        let scale = field.inverse(row[pivot]);
        self.rows.push((pivot, row.into_iter().map(|cell| field.mul(cell, scale)).collect()));
        None
    }
}
