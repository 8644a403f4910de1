//! The run of a matrix with exceptions: legs along the matrix's orbits, from one exception to the
//! next, until one comes round again or none is left ahead.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::math::algebra::{AffineOrbit, Bits, Distance, FactorTable, MAX_LOG_DEGREE};
use num_bigint::BigUint;
use num_traits::Zero;

use super::Recovered;

pub struct Route {
    legs: Vec<Leg>,
    pub period: BigUint,
    /// `None` if only a logarithm past the limit would tell. The legs then start at an exception.
    pub tail: Option<BigUint>,
    /// A time, counted along the legs, at which the run is on its cycle.
    on_cycle: BigUint,
}

struct Leg {
    start: BigUint,
    orbit: AffineOrbit,
    /// The exception that ends it, and the time at which the run is there.
    end: Option<(usize, BigUint)>,
}

/// The exceptions that lie ahead at an unknown distance.
type Far = Vec<usize>;

struct Follower<'a> {
    machine: &'a Recovered,
    table: &'a FactorTable,
    progress: &'a dyn Progress,
}

impl Route {
    pub fn new(
        machine: &Recovered,
        start: &Bits,
        table: &FactorTable,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let follower = Follower { machine, table, progress };
        let far = match follower.follow(start)? {
            Ok(route) => return Ok(route),
            Err(far) => far,
        };
        // The run meets these at an unknown time. If they lie close together, it is still known
        // which comes first, and the cycle follows from there.
        let orbit = follower.orbit(start);
        let is_first = |&candidate: &usize| {
            let from = follower.orbit(&machine.exceptions[candidate].0);
            let is_just_ahead = |&other: &usize| matches!(from.distance(&machine.exceptions[other].0, table, progress), Ok(Distance::Exactly(steps)) if steps <= from.near().into());
            far.iter().all(is_just_ahead)
        };
        let first = far.iter().copied().find(is_first).ok_or_else(too_far)?;
        let mut route = follower.follow(&machine.exceptions[first].0)?.map_err(|_| too_far())?;
        // A leg that skips only states close after that exception passes through the start.
        let lap = orbit.period()?;
        let is_whole_lap = |leg: &Leg| {
            leg.end
                .as_ref()
                .is_some_and(|(end, time)| *end == first && time - &leg.start + orbit.near() > lap)
        };
        route.tail = (orbit.tail == 0 && route.legs.iter().any(is_whole_lap)).then(BigUint::zero);
        Ok(route)
    }

    /// Whether [`Self::at`] counts from the true start.
    pub fn starts_at(&self, start: &Bits) -> bool {
        self.at(&BigUint::zero()) == *start
    }

    /// Whether the run meets an exception, and whether it does on every lap.
    pub fn meets_exceptions(&self) -> (bool, bool) {
        (self.legs[0].end.is_some(), self.legs.iter().all(|leg| leg.end.is_some()))
    }

    pub fn at(&self, time: &BigUint) -> Bits {
        if *time > self.on_cycle {
            self.along_legs(&((time - &self.on_cycle) % &self.period + &self.on_cycle))
        } else {
            self.along_legs(time)
        }
    }

    /// The state of the cycle that the run has at every time congruent to this one.
    pub fn on_cycle(&self, time: &BigUint) -> Bits {
        self.at(&(time + &self.on_cycle * &self.period))
    }

    fn along_legs(&self, time: &BigUint) -> Bits {
        let leg = &self.legs[self.legs.partition_point(|leg| leg.start <= *time) - 1];
        leg.orbit.at(&(time - &leg.start))
    }
}

fn too_far() -> Error {
    Error::unestablished(
        "the order in which the run meets its exceptional states takes a discrete logarithm",
        format!("those are limited to {MAX_LOG_DEGREE} bits; try a narrower generator"),
    )
}

impl Follower<'_> {
    fn orbit(&self, start: &Bits) -> AffineOrbit {
        AffineOrbit::new(&self.machine.map, start, self.table)
    }

    fn follow(&self, start: &Bits) -> Result<Result<Route, Far>> {
        let mut legs = Vec::<Leg>::new();
        let mut state = start.clone();
        let mut time = BigUint::zero();
        loop {
            let orbit = self.orbit(&state);
            let (exception, steps) = match self.next_exception(&orbit, &state)? {
                Ok(Some(next)) => next,
                Ok(None) => {
                    let period = orbit.period()?;
                    let on_cycle = &time + orbit.tail;
                    legs.push(Leg { start: time, orbit, end: None });
                    return Ok(Ok(Route { legs, period, tail: Some(on_cycle.clone()), on_cycle }));
                }
                Err(far) if legs.is_empty() => return Ok(Err(far)),
                Err(_) => return Err(too_far()),
            };
            let arrival = &time + steps;
            let earlier =
                legs.iter().filter_map(|leg| leg.end.clone()).find(|(end, _)| *end == exception);
            legs.push(Leg { start: time, orbit, end: Some((exception, arrival.clone())) });
            if let Some((_, on_cycle)) = earlier {
                let mut route = Route { legs, period: arrival - &on_cycle, tail: None, on_cycle };
                route.tail = Some(first_repeat(&route));
                return Ok(Ok(route));
            }
            (state, time) = (self.machine.exceptions[exception].1.clone(), arrival + 1u8);
        }
    }

    /// The first exception on the orbit, with the steps to it.
    fn next_exception(
        &self,
        orbit: &AffineOrbit,
        start: &Bits,
    ) -> Result<Result<Option<(usize, BigUint)>, Far>> {
        let exceptions = &self.machine.exceptions;
        let mut state = start.clone();
        if !exceptions.is_empty() {
            for steps in 0..=orbit.near() {
                if let Some(exception) = exceptions.iter().position(|(from, _)| *from == state) {
                    return Ok(Ok(Some((exception, steps.into()))));
                }
                state = self.machine.map.apply(&state);
            }
        }
        let mut known = Vec::new();
        let mut far = Vec::new();
        for (exception, (from, _)) in exceptions.iter().enumerate() {
            match orbit.distance(from, self.table, self.progress)? {
                Distance::Exactly(steps) => known.push((exception, steps)),
                Distance::Far => far.push(exception),
                Distance::Never => {}
            }
        }
        Ok(if far.is_empty() {
            Ok(known.into_iter().min_by(|a, b| a.1.cmp(&b.1)))
        } else {
            Err(far)
        })
    }
}

/// The run may join its cycle in the middle of a leg.
fn first_repeat(route: &Route) -> BigUint {
    let repeats =
        |time: &BigUint| route.along_legs(time) == route.along_legs(&(time + &route.period));
    let mut low = BigUint::zero();
    let mut high = route.on_cycle.clone();
    if repeats(&low) {
        return low;
    }
    while low < high {
        let middle = (&low + &high) >> 1;
        if repeats(&middle) { high = middle } else { low = middle + 1u8 }
    }
    low
}
