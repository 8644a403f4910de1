//! The states that an affine map visits from one start, by algebra.
//!
//! With a 1 appended to each state the map is linear, and the orbit spans a copy of GF(2)[x]/m,
//! where m is the start's minimal polynomial. In it, the state after t steps is x^t.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{
    AffineMap, Bits, Echelon, Factor, FactorTable, MAX_LOG_DEGREE, Poly, Ring, factorize,
    log_to_base_x, order_of_x,
};

pub struct AffineOrbit {
    /// The first states, as many as are independent.
    basis: Vec<Bits>,
    span: Echelon,
    minimal: Poly,
    /// Those of the minimal polynomial other than x, each with the order of x if that is known.
    factors: Vec<(Factor, Option<BigUint>)>,
    pub tail: usize,
}

/// How many steps first lead to a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Distance {
    Exactly(BigUint),
    Never,
    /// It is on the cycle, more than [`AffineOrbit::near`] steps from the start in both directions.
    Far,
}

impl AffineOrbit {
    pub fn new(map: &AffineMap, start: &Bits, table: &FactorTable) -> Self {
        let size = map.width() + 1;
        let mut span = Echelon::new(size);
        let mut basis = Vec::new();
        let mut state = start.clone();
        let minimal = loop {
            if let Some(relation) =
                span.insert_tagged(extended(&state), Bits::unit(size + 1, basis.len()))
            {
                break Poly::from_words(relation.words().to_vec());
            }
            let next = map.apply(&state);
            basis.push(std::mem::replace(&mut state, next));
        };
        let (of_x, others): (Vec<_>, Vec<_>) =
            factorize(&minimal).into_iter().partition(|it| it.poly == Poly::x());
        let with_order = |factor: Factor| {
            let order = order_of_x(&factor.poly, table).exact();
            (factor, order)
        };
        let tail = of_x.first().map_or(0, |it| it.multiplicity);
        let factors = others.into_iter().map(with_order);
        Self { basis, span, minimal, factors: factors.collect(), tail }
    }

    pub fn period(&self) -> Result<BigUint> {
        self.factors.iter().try_fold(BigUint::one(), |period, (factor, order)| {
            let order = order.as_ref().ok_or_else(|| {
                Error::unestablished(
                    format!(
                        "the period needs the factors of 2^{} - 1, which are not known",
                        factor.poly.degree()
                    ),
                    "supply them with --factors",
                )
            })?;
            Ok(period.lcm(&(order * factor.multiplicity.next_power_of_two())))
        })
    }

    pub fn at(&self, steps: &BigUint) -> Bits {
        let mut state = Bits::zero(self.basis[0].width());
        for exponent in Ring::new(&self.minimal).power_of_x(steps).exponents() {
            state ^= &self.basis[exponent];
        }
        state
    }

    /// States within this many steps, either way, are found without a logarithm.
    pub fn near(&self) -> usize {
        2 * self.basis[0].width() + 64
    }

    pub fn distance(
        &self,
        state: &Bits,
        table: &FactorTable,
        progress: &dyn Progress,
    ) -> Result<Distance> {
        let Some(target) = self.span.express(&extended(state), self.basis[0].width() + 2) else {
            return Ok(Distance::Never);
        };
        let target = Poly::from_words(target.words().to_vec());
        if let Some(steps) = self.steps_between(&self.minimal, &Poly::one(), &target) {
            return Ok(Distance::Exactly(steps.into()));
        }
        let cyclic = self.minimal.quotient(&Poly::from_exponents([self.tail]));
        if (0..self.tail).any(|exponent| target.coefficient(exponent))
            || !target.gcd(&cyclic).is_one()
        {
            return Ok(Distance::Never);
        }
        let period = self.period()?;
        let on_cycle = |steps: BigUint| {
            let laps = BigUint::from(self.tail).div_ceil(&period);
            Distance::Exactly((steps + laps * &period - self.tail) % &period + self.tail)
        };
        if let Some(steps) = self.steps_between(&cyclic, &target, &Poly::one()) {
            return Ok(on_cycle(&period - BigUint::from(steps) % &period));
        }
        let mut ring = Ring::new(&cyclic);
        let residue = ring.residue(&target);
        if !Poly::from_words(ring.pow(&residue, &period)).is_one() {
            return Ok(Distance::Never);
        }
        let degrees = self.factors.iter().map(|(factor, _)| factor.poly.degree());
        let Some(degree) =
            degrees.max().filter(|&n| n > MAX_LOG_DEGREE || !table.is_complete(2, n))
        else {
            return Ok(self
                .logarithm(&cyclic, &target, table, progress)?
                .map_or(Distance::Never, on_cycle));
        };
        // In one field, whatever has the right order is a power of x.
        if cyclic.degree() == degree + 1 {
            return Ok(Distance::Far);
        }
        Err(Error::unestablished(
            format!("whether the run reaches {state} takes a discrete logarithm of {degree} bits"),
            format!("those are limited to {MAX_LOG_DEGREE} bits; try a narrower generator"),
        ))
    }

    fn steps_between(&self, modulus: &Poly, from: &Poly, to: &Poly) -> Option<usize> {
        let ring = Ring::new(modulus);
        let mut from = ring.residue(from);
        let to = ring.residue(to);
        (0..=self.near()).find(|_| {
            let is_there = from == to;
            ring.multiply_by_x(&mut from);
            is_there
        })
    }

    /// Each factor fixes it modulo its odd order, and the few powers of two are tried in turn.
    fn logarithm(
        &self,
        cyclic: &Poly,
        target: &Poly,
        table: &FactorTable,
        progress: &dyn Progress,
    ) -> Result<Option<BigUint>> {
        let mut log = BigUint::zero();
        let mut modulus = BigUint::one();
        for (Factor { poly, .. }, order) in
            self.factors.iter().filter(|(factor, _)| factor.poly.degree() > 1)
        {
            let (Some(order), Some(residue)) =
                (order, log_to_base_x(poly, target, table, progress)?)
            else {
                return Ok(None);
            };
            // The Chinese remainder theorem. If the residues conflict, the search below fails.
            let common = modulus.gcd(order);
            let rest = order / &common;
            let gap = (residue + order - &log % order) % order / &common;
            log +=
                &modulus * (gap * (&modulus / &common).modinv(&rest).unwrap_or_default() % &rest);
            modulus *= rest;
        }
        let mut ring = Ring::new(cyclic);
        let mut power = ring.power_of_x(&log);
        let stride = ring.power_of_x(&modulus);
        let target = target.div_rem(cyclic).1;
        let most = self.factors.iter().map(|(it, _)| it.multiplicity).max();
        for _ in 0..most.unwrap_or(1).next_power_of_two() {
            if power == target {
                return Ok(Some(log));
            }
            (power, log) = ((&power * &stride).div_rem(cyclic).1, log + &modulus);
        }
        Ok(None)
    }
}

fn extended(state: &Bits) -> Bits {
    let mut vector = state.resized(state.width() + 1);
    vector.flip(state.width());
    vector
}
