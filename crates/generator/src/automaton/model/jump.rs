//! The state after J steps, without taking them.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_ENUMERATED_CELLS;
use mlca_base::progress::Silent;
use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::Stepper;
use crate::automaton::binary::Automaton;
use crate::math::algebra::{
    Bits, FactorTable, MAX_BOUNDED_LOG2, MAX_LOG_DEGREE, Poly, Ring, all_ones, bounded_log,
    discrete_logs,
};

/// Non-linear rules have no shortcut; this many steps are simply taken.
const MAX_STEPPED_LOG2: u64 = 32;

/// A fixed number of steps of an automaton with linear or complemented rules, splice aside.
///
/// (x+1) p(x) annihilates every run of such an automaton, so x^J modulo it tells which of the
/// first n+1 states sum to state J.
pub struct Leap {
    automaton: Automaton,
    stepper: Stepper,
    combination: Poly,
}

impl Leap {
    /// `None` if a rule is non-linear.
    pub fn new(automaton: &Automaton, steps: &BigUint) -> Option<Self> {
        let annihilator = &automaton.characteristic()? * &Poly::from(0b11);
        Some(Self {
            automaton: automaton.clone(),
            stepper: Stepper::new(&automaton.base()),
            combination: Ring::new(&annihilator).power_of_x(steps),
        })
    }

    pub fn apply(&self, state: &Bits) -> Bits {
        let mut state = state.clone();
        self.automaton.disguise(&mut state);
        let mut state = self.stepper.combine(&self.combination, &state);
        self.automaton.disguise(&mut state);
        state
    }
}

pub fn jump(automaton: &Automaton, state: &Bits, steps: &BigUint) -> Result<Bits> {
    if steps.is_zero() {
        return Ok(state.clone());
    }
    if let Some(lockup) = automaton.spliced() {
        return jump_spliced(automaton, lockup, state, steps);
    }
    match Leap::new(automaton, steps) {
        Some(leap) => Ok(leap.apply(state)),
        None => jump_by_stepping(automaton, state, steps),
    }
}

fn jump_by_stepping(automaton: &Automaton, state: &Bits, steps: &BigUint) -> Result<Bits> {
    let stepper = Stepper::new(automaton);
    let width = automaton.width();
    let mut steps = steps.clone();
    if automaton.spliced().is_some() && width <= MAX_ENUMERATED_CELLS {
        steps %= BigUint::one() << width;
    } else if width <= MAX_ENUMERATED_CELLS && steps.bits() > width as u64 {
        let mut start = state.clone();
        automaton.disguise(&mut start);
        let orbit = stepper.orbit_by_stepping(start.words()[0], |_| {});
        steps = (steps - orbit.tail) % orbit.period + orbit.tail;
    }
    let steps = u64::try_from(&steps).ok().filter(|steps| steps >> MAX_STEPPED_LOG2 == 0);
    let steps = steps.ok_or_else(|| {
        Error::unestablished(
            "non-linear rules have no jump-ahead, and this many steps would take too long",
            format!("skip fewer than 2^{MAX_STEPPED_LOG2} steps, or use --inject, which can jump"),
        )
    })?;
    let mut state = state.clone();
    (0..steps).for_each(|_| stepper.step(&mut state));
    Ok(state)
}

/// The spliced cycle is the original one with the lock-up state inserted after `entry`.
fn jump_spliced(
    automaton: &Automaton,
    lockup: &Bits,
    state: &Bits,
    steps: &BigUint,
) -> Result<Bits> {
    let Some(p) = automaton.characteristic() else {
        return jump_by_stepping(automaton, state, steps);
    };
    let original = automaton.unspliced();
    let steps = steps % (BigUint::one() << automaton.width());
    let mut entry = lockup.clone();
    entry.flip(0);
    if state == lockup {
        return if steps.is_zero() { Ok(lockup.clone()) } else { jump(&original, &entry, &steps) };
    }
    // The state is c(T) times the entry, both taken relative to the lock-up state, so the entry
    // lies log(1/c) steps ahead.
    let relative = |state: &Bits| {
        let [mut state, mut lockup] = [state.clone(), lockup.clone()];
        automaton.disguise(&mut state);
        automaton.disguise(&mut lockup);
        state ^= &lockup;
        state
    };
    let (span, _) = Stepper::new(&automaton.linear_part()).krylov(&relative(&entry));
    let inverse = (span.express(&relative(state), automaton.width() + 1))
        .and_then(|c| Poly::from_words(c.words().to_vec()).inverse_mod(&p))
        .ok_or_else(|| Error::internal("a spliced automaton is not maximal"))?;
    let has_log = automaton.width() <= MAX_LOG_DEGREE && steps.bits() > 32 && !inverse.is_one();
    let bound = if has_log { steps.clone() } else { steps.clone().min(all_ones(MAX_BOUNDED_LOG2)) };
    let distance = if has_log {
        discrete_logs(&p, &[inverse], &FactorTable::default(), &Silent)?.pop()
    } else if inverse.is_one() {
        Some(BigUint::zero())
    } else {
        bounded_log(&p, &inverse, u64::try_from(&bound).unwrap_or(0)).map(BigUint::from)
    };
    match distance.filter(|distance| *distance < bound) {
        Some(distance) if &distance + 1u8 == steps => Ok(lockup.clone()),
        Some(_) => jump(&original, state, &(steps - 1u8)),
        None if bound == steps => jump(&original, state, &steps),
        None => Err(Error::unestablished(
            "with --complete, a jump this long must know where the seed lies on the cycle",
            format!("skip fewer than 2^{MAX_BOUNDED_LOG2} steps, or start from --seed {entry}"),
        )),
    }
}
