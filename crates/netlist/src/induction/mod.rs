//! Proving that a state machine never has a fault. Knows nothing of automata or netlists.
//!
//! An invariant is guessed from simulation (`guess`) and, if that is not enough, completed by a
//! search (`reach`). A proof trusts neither: it is the invariant's [`Certificate`].

mod check;
mod guess;
mod inevitable;
mod invariant;
mod reach;
mod relations;
mod simulation;
mod system;
#[cfg(test)]
mod tests;

use relations::Sought;
use std::time::{Duration, Instant};

pub use check::{Certificate, Checked, check};
use guess::Guess;
pub use inevitable::is_inevitable;
pub use invariant::Invariant;
use reach::Stop;
pub use simulation::Counterexample;
use simulation::Simulation;
pub use system::{START, Step, System, Transition};

pub enum Outcome {
    Proved(Certificate),
    Refuted(Counterexample),
    /// Steps into a fault from [`Transition::shown`] alone, whatever the rest of the state is.
    Inevitable(Vec<Step>),
    /// With the invariant that was found, which is too weak.
    Undecided(Invariant),
}

/// `is_reached` tells whether some run surely comes to show what a step starts from, unless it has
/// a fault on the way. The search, which may never end, gets `search_time`.
pub fn prove(
    system: &System,
    is_reached: &dyn Fn(&Step) -> bool,
    search_time: Duration,
) -> Outcome {
    let mut invariant = Invariant::none(system);
    let mut typical = None;
    let is_real = |invariant: &Invariant, steps: &[Step]| {
        is_reached(&steps[0]) && is_inevitable(system, invariant, steps)
    };
    // Cheapest first: no invariant, then equalities, then parities too.
    for sought in [None, Some(Sought::Equalities), Some(Sought::Parities)] {
        match sought.map(|sought| guess::find(system, sought)) {
            None => {}
            Some(Guess::Kept { invariant: kept, typical: first }) => {
                (invariant, typical) = (kept, typical.or(Some(first)));
            }
            Some(Guess::Fault(run)) => return Outcome::Refuted(run),
            Some(Guess::GaveUp) => continue,
        }
        match check(system, &invariant) {
            Checked::Holds(certificate) => return Outcome::Proved(certificate),
            Checked::Fails(steps) => {
                if let Some(steps) = steps.chunks(1).find(|steps| is_real(&invariant, steps)) {
                    return Outcome::Inevitable(steps.to_vec());
                }
            }
            Checked::TooHard => {}
        }
    }
    if let Some(outcome) = search(system, &invariant, search_time) {
        return outcome;
    }
    let deadline = Instant::now() + search_time;
    let is_real = |steps: &[Step]| is_real(&invariant, steps);
    let mut starts = typical
        .iter()
        .chain([&invariant])
        .flat_map(|start| (0..system.locations).map(move |location| (start, location)));
    let found =
        starts.find_map(|(start, at)| inevitable::find(system, start, at, &is_real, deadline));
    drop(starts);
    found.map_or(Outcome::Undecided(invariant), Outcome::Inevitable)
}

fn search(system: &System, known: &Invariant, time: Duration) -> Option<Outcome> {
    match reach::search(system, known, Instant::now() + time).map(|found| check(system, &found)) {
        Ok(Checked::Holds(certificate)) => Some(Outcome::Proved(certificate)),
        Err(Stop::Fault(steps)) => Simulation::new(system).replay(steps).map(Outcome::Refuted),
        Ok(Checked::Fails(_) | Checked::TooHard) | Err(Stop::OutOfTime) => None,
    }
}
