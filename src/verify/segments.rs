//! A lap cut into segments, each in a simulator of its own, on all cores.
//!
//! A simulator is put at the start of its segment without knowing which variable is which. The
//! state there is an XOR of states that it passes soon after reset, so it takes the same XOR of all
//! its variables. That is only a guess. A segment counts once every variable at its start is found
//! to be as the segment before left it, which makes the segments one run from reset.

use std::ops::ControlFlow::{self, Break, Continue};

use mlca_base::progress::{Progress, Silent, Task};
use mlca_generator::automaton::search::{Budget, Ending, in_order};
use mlca_generator::math::algebra::{Bits, Echelon};

use super::Failure;
use super::free_run::{Course, SETTLING_CLOCKS};
use super::simulator::Jump;
use super::walk::{Lap, TASK};

/// A shorter lap is over before more simulators have started.
const MIN_LAP: u64 = 1 << 19;
const MIN_SEGMENTS: u64 = 16;
/// About a second's work, which is all that is lost if the segments do not join.
const MAX_SEGMENT_CLOCKS: u64 = 1 << 26;

/// Writes a state of the cycle as an XOR of the states that follow the lead-in.
struct Jumps {
    base: Bits,
    /// Each later state's difference from the base, tagged with its clock.
    changes: Echelon,
    clocks: usize,
    paused: u64,
}

impl Jumps {
    fn new(course: &Course) -> Option<Self> {
        let automaton = &course.design.automaton;
        let width = course.design.width();
        let base = automaton.jump(&course.on_cycle, &SETTLING_CLOCKS.into()).ok()?;
        // A linear automaton spans its cycle in `width` steps, and the rest are for the others.
        let mut changes = Echelon::new(width);
        let clocks = 2 * width + 64;
        let mut state = base.clone();
        for clock in 0..clocks {
            state = automaton.step(&state);
            let mut change = state.clone();
            change ^= &base;
            changes.insert_tagged(change, Bits::unit(clocks, clock));
        }
        // Nets that are not linear in the state come out wrong, and a clock without a step mends them.
        Some(Self { base, changes, clocks, paused: course.design.has_enable.into() })
    }

    fn to(&self, mut state: Bits) -> Option<Jump> {
        state ^= &self.base;
        let picks = self.changes.express(&state, self.clocks)?;
        Some(Jump { picks, paused: self.paused, settling: SETTLING_CLOCKS })
    }
}

/// How a segment went, after the variables with which it began.
struct Segment {
    first: Vec<u64>,
    /// The variables at its end, and the period if the first state came back in it.
    outcome: Result<(Vec<u64>, Option<u64>), Failure>,
}

/// `None` if the lap is short, or if the RTL's state cannot be set.
pub fn walk(course: &Course, lap: u64, progress: &dyn Progress) -> Result<Option<Lap>, Failure> {
    let length = lap.div_ceil(MIN_SEGMENTS).min(MAX_SEGMENT_CLOCKS);
    // Every simulator runs the lead-in.
    let is_worthwhile = lap >= MIN_LAP && course.lead_in() < length / 4;
    let jumps = (is_worthwhile && course.simulator.is_self_contained).then(|| Jumps::new(course));
    let Some(jumps) = jumps.flatten() else { return Ok(None) };
    let clocks = course.lead_in() + lap;
    let segments = lap.div_ceil(length);
    // Only this thread reports, since an interrupt unwinds from there.
    let task = Task::start(progress, TASK, segments * length);
    let quiet = Task::start(&Silent, TASK, 0);

    let next = |state: &Bits| course.design.automaton.jump(state, &length.into()).ok();
    let starts = (0..segments).zip(std::iter::successors(Some(course.on_cycle.clone()), next));
    let work = |(index, state), budget: &Budget| {
        let offset = index * length;
        let clocks = length.min(lap - index * length);
        let mut run = match index {
            0 => course.run_from_reset(clocks, &quiet).ok()?,
            _ => course.run_from_jump(&jumps.to(state)?, offset, clocks).ok()?,
        };
        let first = run.variables().ok()?;
        let outcome = match run.compare(clocks, &quiet, |_| budget.is_spent()) {
            Ok(false) => return None,
            Ok(true) => run.variables().map(|last| (last, run.period)).map_err(Failure::from),
            Err(failure) => Err(failure),
        };
        Some(Segment { first, outcome })
    };
    let mut chain = Chain::default();
    let ending = in_order(starts, None, work, |segment| {
        task.advance(length);
        chain.extend(segment)
    });
    chain.failure.map_or(Ok(()), Err)?;
    let is_whole = ending == Ending::Exhausted && chain.segments == segments;
    let is_closed = chain.first == chain.last;
    Ok(is_whole.then_some(Lap { clocks, period: chain.period, is_closed, segments }))
}

/// The segments that join up from reset.
#[derive(Default)]
struct Chain {
    segments: u64,
    first: Vec<u64>,
    last: Vec<u64>,
    period: Option<u64>,
    failure: Option<Failure>,
}

impl Chain {
    fn extend(&mut self, Segment { first, outcome }: Segment) -> ControlFlow<()> {
        if self.segments == 0 {
            self.first = first;
        } else if first != self.last {
            // It began in a state that the RTL may never reach, so not even a failure counts.
            return Break(());
        }
        match outcome {
            Ok((last, period)) => {
                (self.last, self.period) = (last, self.period.or(period));
                self.segments += 1;
                Continue(())
            }
            Err(failure) => {
                self.failure = Some(failure);
                Break(())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use mlca_base::error::Error;

    use super::*;

    fn segment(first: u64, last: u64, period: Option<u64>) -> Segment {
        Segment { first: vec![first], outcome: Ok((vec![last], period)) }
    }

    fn failing(first: u64) -> Segment {
        Segment { first: vec![first], outcome: Err(Error::internal("a fault").into()) }
    }

    #[test]
    fn segments_count_while_each_starts_where_the_last_one_ended() {
        let mut chain = Chain::default();
        for next in [segment(1, 2, None), segment(2, 3, Some(7)), segment(3, 4, Some(14))] {
            assert!(chain.extend(next).is_continue());
        }
        assert!(chain.extend(segment(5, 1, None)).is_break());
        assert_eq!((chain.segments, chain.period), (3, Some(7)));
        assert_eq!((chain.first, chain.last), (vec![1], vec![4]));
    }

    #[test]
    fn a_fault_counts_only_in_a_segment_that_joins() {
        for (start, counts) in [(2, true), (3, false)] {
            let mut chain = Chain::default();
            assert!(chain.extend(segment(1, 2, None)).is_continue());
            assert!(chain.extend(failing(start)).is_break());
            assert_eq!(chain.failure.is_some(), counts);
        }
    }
}
