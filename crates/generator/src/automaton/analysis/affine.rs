//! The cycles of x -> Tx + b, by algebra.
//!
//! The states split into one component for each irreducible factor f of the characteristic
//! polynomial. There, the states that f(T)^(2^t) kills are those whose period divides 2^t times
//! the order of f. So a few kernel dimensions give every cycle.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::cycles::{Cycles, Lengths};
use crate::automaton::binary::Automaton;
use crate::automaton::model::{Orbit, Stepper};
use crate::math::algebra::{Bits, Echelon, Factor, FactorTable, Poly, factorize, order_of_x};

/// The minimal polynomial of T, given the factors of its characteristic polynomial.
pub fn minimal_polynomial(automaton: &Automaton, factors: &[Factor]) -> Poly {
    let mut minimal = factors.iter().fold(Poly::one(), |all, factor| &all * &factor.poly);
    let width = automaton.width();
    let linear = Stepper::new(&automaton.linear_part());
    if minimal.degree() == width {
        return minimal;
    }
    // It is enough to kill one generator of each cyclic piece.
    let mut covered = Echelon::new(width);
    for generator in (0..width).map(|cell| Bits::unit(width, cell)) {
        let rank = covered.rank();
        let mut state = generator.clone();
        while covered.insert(state.clone()) {
            linear.step(&mut state);
        }
        if covered.rank() > rank {
            minimal = &minimal * &linear.krylov(&linear.combine(&minimal, &generator)).1;
        }
    }
    minimal
}

pub fn cycles(automaton: &Automaton, factors: &[Factor], table: &FactorTable) -> Option<Cycles> {
    let map = Map {
        width: automaton.width(),
        affine: Stepper::new(&automaton.base()),
        linear: Stepper::new(&automaton.linear_part()),
        minimal: minimal_polynomial(automaton, factors),
    };
    cycles_of(&map, factors, table)
}

/// The cycles of an LFSR with this polynomial.
pub fn register_cycles(p: &Poly, factors: &[Factor], table: &FactorTable) -> Option<Cycles> {
    cycles_of(p, factors, table)
}

trait Dynamics {
    /// The dimension of the kernel of q(T), where q's component has `dimension` in all.
    fn kernel_dimension(&self, q: &Poly, dimension: usize) -> usize;
    /// Whether some state is back after `steps` steps.
    fn has_period_dividing(&self, steps: usize) -> bool;
}

impl Dynamics for Poly {
    fn kernel_dimension(&self, q: &Poly, _: usize) -> usize {
        q.gcd(self).degree()
    }

    fn has_period_dividing(&self, _: usize) -> bool {
        true
    }
}

fn cycles_of(map: &impl Dynamics, factors: &[Factor], table: &FactorTable) -> Option<Cycles> {
    // Factors of one order act as one component. The factor x only makes tails.
    let mut by_order = BTreeMap::<BigUint, Vec<&Factor>>::new();
    for factor in factors.iter().filter(|factor| factor.poly != Poly::x()) {
        by_order.entry(order_of_x(&factor.poly, table).exact()?).or_default().push(factor);
    }
    let parts = by_order.iter().map(|(order, factors)| component(map, order, factors));
    Some(Cycles::product(parts.collect()))
}

struct Map {
    width: usize,
    affine: Stepper,
    linear: Stepper,
    minimal: Poly,
}

fn component(map: &impl Dynamics, order: &BigUint, factors: &[&Factor]) -> Lengths {
    let dimension: usize = factors.iter().map(|f| f.poly.degree() * f.multiplicity).sum();
    let product = factors.iter().fold(Poly::one(), |all, factor| &all * &factor.poly);
    let mut lengths = Lengths::new();
    let mut counted = BigUint::zero();
    // Where T + 1 is invertible, the inversion only moves the one fixed point.
    if !order.is_one() {
        lengths.insert(BigUint::one(), BigUint::one());
        counted = BigUint::one();
    }
    for power in (0..).map(|t| 1usize << t) {
        let states = if order.is_one() && !map.has_period_dividing(power) {
            BigUint::zero()
        } else {
            BigUint::one() << map.kernel_dimension(&product.pow(power), dimension)
        };
        if states > counted {
            lengths.insert(order * power, (&states - &counted) / (order * power));
        }
        if states.bits() > dimension as u64 {
            break;
        }
        counted = states;
    }
    lengths
}

impl Dynamics for Map {
    fn kernel_dimension(&self, q: &Poly, dimension: usize) -> usize {
        let common = q.gcd(&self.minimal);
        if self.minimal.degree() == self.width {
            common.degree()
        } else if self.minimal.quotient(&common).gcd(q).is_one() {
            dimension
        } else {
            self.width - self.image(&common).rank()
        }
    }

    /// (T^steps + 1) x must reach where 0 goes.
    fn has_period_dividing(&self, steps: usize) -> bool {
        let from_zero =
            self.affine.combine(&Poly::from_exponents([steps]), &Bits::zero(self.width));
        from_zero.is_zero()
            || self.image(&Poly::from_exponents([steps, 0])).express(&from_zero, 0).is_some()
    }
}

impl Map {
    fn image(&self, q: &Poly) -> Echelon {
        let mut image = Echelon::new(self.width);
        for cell in 0..self.width {
            image.insert(self.linear.combine(q, &Bits::unit(self.width, cell)));
        }
        image
    }
}

/// The orbit of a state of the base. The run obeys (x+1) times the minimal polynomial of its
/// first difference, and nothing smaller that x+1 divides.
pub fn orbit(automaton: &Automaton, seed: &Bits, table: &FactorTable) -> Option<Orbit> {
    let mut difference = Stepper::new(&automaton.base()).stepped(seed);
    difference ^= seed;
    let minimal = Stepper::new(&automaton.linear_part()).krylov(&difference).1;
    let mut orbit = Orbit { tail: 0, period: BigUint::one() };
    for Factor { poly, multiplicity } in factorize(&(&minimal * &Poly::from(0b11))) {
        if poly == Poly::x() {
            orbit.tail = multiplicity as u64;
        } else {
            let order = order_of_x(&poly, table).exact()? * multiplicity.next_power_of_two();
            orbit.period = orbit.period.lcm(&order);
        }
    }
    Some(orbit)
}
