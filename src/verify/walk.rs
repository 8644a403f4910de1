//! The RTL once around its cycle.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_SERIAL_WALK_LOG2;
use mlca_base::progress::{Progress, Task};
use mlca_generator::design::Design;

use super::free_run::{Course, FreeRun};
use super::simulator::Simulator;
use super::{Depth, Failure, segments};

/// Cores with this many flip-flops or fewer are walked without being asked.
pub const WALKED_BITS: usize = 24;
pub const TASK: &str = "walking the RTL";

pub struct Lap {
    pub clocks: u64,
    /// After how many clocks `state` first repeated.
    pub period: Option<u64>,
    /// Whether every variable of the RTL ended the lap as it began it.
    pub is_closed: bool,
    /// How many simulators shared the lap.
    pub segments: u64,
}

/// The most clocks that the walk may take, if there is to be one.
pub fn limit(design: &Design, depth: Depth) -> Result<Option<u64>> {
    if depth == Depth::Quick || (depth == Depth::Standard && design.width() > WALKED_BITS) {
        return Ok(None);
    }
    let clocks =
        design.orbit.as_ref().map_or(design.automaton.full_period(), |o| &o.period + o.tail);
    match u64::try_from(&clocks) {
        Ok(clocks) if clocks <= 1 << MAX_SERIAL_WALK_LOG2 => Ok(Some(clocks)),
        _ => Err(Error::input(
            format!(
                "--exhaustive is limited to 2^{MAX_SERIAL_WALK_LOG2} clocks, and this cycle is longer"
            ),
            "drop --exhaustive: the proof establishes the period at any width",
        )),
    }
}

/// Goes once around the cycle, which has at most `limit` states.
pub fn walk(
    design: &Design,
    simulator: &Simulator,
    limit: u64,
    progress: &dyn Progress,
) -> Result<Lap, Failure> {
    let course = Course::new(design, simulator)?;
    let period = match &design.orbit {
        Some(orbit) => Some(limit - orbit.tail),
        None => serial(&course, limit, |run| run.period.is_some(), progress)?.period,
    };
    let once_around = |period| match segments::walk(&course, period, progress)? {
        Some(lap) => Ok(lap),
        None => serial(&course, period, |_| false, progress),
    };
    let lap = period.map(once_around).transpose()?;
    let cause = "the RTL follows the model, but not with the period that was computed";
    Ok(lap.filter(|lap| lap.period == period).ok_or_else(|| Error::internal(cause))?)
}

/// Runs for a lap of any length, in one simulator.
pub fn run_on(
    design: &Design,
    simulator: &Simulator,
    lap: u64,
    progress: &dyn Progress,
) -> Result<Lap, Failure> {
    serial(&Course::new(design, simulator)?, lap, |_| false, progress)
}

fn serial(
    course: &Course,
    lap: u64,
    stops: impl Fn(&FreeRun) -> bool,
    progress: &dyn Progress,
) -> Result<Lap, Failure> {
    let clocks = course.lead_in() + lap;
    let task = Task::start(progress, TASK, clocks);
    let mut run = course.run_from_reset(lap, &task)?;
    let first = run.variables()?;
    let is_closed = run.compare(lap, &task, stops)?
        && run.variables()? == first
        && course.simulator.is_self_contained;
    Ok(Lap { clocks, period: run.period, is_closed, segments: 1 })
}
