//! The RTL running freely from reset, with every clock compared.

use std::io::Write;

use super::Failure;
use super::checker::{Batch, Checker};
use super::samples::{Samples, batch_clocks};
use super::simulator::{Mode, Simulator};
use crate::design::Design;
use crate::design::reference::free_running;
use crate::error::Error;
use crate::progress::{Progress, Task};

/// Clocks for pipelines and start-up flags to fill before the lap begins.
const SETTLING_CLOCKS: u64 = 64;

pub struct Lap {
    pub clocks: u64,
    /// After how many clocks `state` first repeated.
    pub period: Option<u64>,
    /// Whether every variable of the RTL ended the lap as it began it.
    pub is_closed: bool,
}

/// Goes once around the cycle, which has at most `limit` states.
pub fn walk(
    design: &Design,
    simulator: &Simulator,
    limit: u64,
    progress: &dyn Progress,
) -> Result<Lap, Failure> {
    let period = match &design.orbit {
        Some(orbit) => Some(limit - orbit.tail),
        None => run(design, simulator, limit, true, progress)?.period,
    };
    let lap = period.map(|period| run_on(design, simulator, period, progress)).transpose()?;
    let cause = "the RTL follows the model, but not with the period that was computed";
    Ok(lap.filter(|lap| lap.period == period).ok_or_else(|| Error::internal(cause))?)
}

/// Runs for a lap of any length.
pub fn run_on(
    design: &Design,
    simulator: &Simulator,
    lap: u64,
    progress: &dyn Progress,
) -> Result<Lap, Failure> {
    run(design, simulator, lap, false, progress)
}

fn run(
    design: &Design,
    simulator: &Simulator,
    lap: u64,
    stops_at_repeat: bool,
    progress: &dyn Progress,
) -> Result<Lap, Failure> {
    let (layout, tail) = (&simulator.layout, design.orbit.as_ref().map_or(0, |orbit| orbit.tail));
    let lead_in = tail + SETTLING_CLOCKS;
    let (mut samples, mut feed) = Samples::start(design, simulator, Mode::Hold { lead_in, lap })?;
    let records = free_running(design, layout);
    // If this fails, reading says why.
    let _ = feed.write_all(bytemuck::cast_slice(&records.concat()));
    drop(feed);

    // Clock 0 leads to the seed, and clock 1 to the origin. With no enable to hold the state, a
    // clock that finds it there already takes a step.
    let is_early = !design.has_enable && design.origin() == design.seed;
    let ahead = if is_early { 1 + u64::from(design.reset.port().is_none()) } else { 0 };
    let on_cycle = design.subject.jump(&design.origin(), &(tail + ahead).into())?;
    let (reached_at, last) = (tail + 1, lead_in + lap + 1);
    let task = Task::start(progress, "walking the RTL", last);
    let mut checker = Checker::new("walk", design, layout);
    let (mut first_clock, mut period) = (0, None);
    while first_clock <= last {
        let batch_end = first_clock + batch_clocks(layout.outputs.words) - 1;
        let last_clock = match first_clock {
            0 | 1 => first_clock,
            _ if first_clock <= reached_at => reached_at.min(batch_end),
            _ => last.min(batch_end),
        };
        let count = last_clock + 1 - first_clock;
        let (inputs, outputs) = (&records[first_clock.min(2) as usize], samples.read(count)?);
        let watched = (first_clock > reached_at && period.is_none()).then_some(&on_cycle);
        let repeat = checker.clocks(&Batch { inputs, outputs, first_clock }, false, watched)?;
        period = period.or(repeat.map(|clock| clock - reached_at));
        if stops_at_repeat && period.is_some() {
            return Ok(Lap { clocks: last_clock, period, is_closed: false });
        }
        task.advance(count);
        first_clock = last_clock + 1;
    }
    let is_closed = samples.last_word()? == 1 && simulator.is_self_contained;
    Ok(Lap { clocks: lead_in + lap, period, is_closed })
}
