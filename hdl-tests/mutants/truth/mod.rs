//! Decides whether a mutant is equivalent, by simulating every event in every reachable state.

mod bench;
mod search;
mod simulator;
mod witness;

use std::collections::BTreeSet;

use crate::cores::Core;
use crate::design::{Design, Trigger};
use bench::{places, total_width};
use search::Search;
use simulator::Simulator;

/// The most changes of the inputs that one search may simulate.
const BUDGET: usize = 1 << 16;

#[derive(Debug, PartialEq)]
pub enum Truth {
    Equivalent,
    /// With the events that show it.
    Different(String),
}

#[derive(Debug, PartialEq)]
pub enum Discard {
    TooLarge,
    MayRace,
    /// It does not compile, or it oscillates.
    Broken(String),
}

pub fn decide(core: &Core, mutant: &Design) -> Result<Truth, Discard> {
    let source = bench::source(core, mutant);
    let simulator = Simulator::start(&source, mutant.language).map_err(Discard::Broken)?;
    match Search::new(simulator, mutant, core.design.registers[0].width).run()? {
        Truth::Equivalent if mutant.may_race => Err(Discard::MayRace),
        truth => Ok(truth),
    }
}

/// Whether the states at power-up leave most of the budget for the rest.
pub fn is_within_reach(design: &Design) -> bool {
    let free = design.registers.iter().filter(|register| register.initial.is_none());
    let free_bits: usize = free.map(|register| register.width).sum();
    let watched_bits = watched_inputs(design).count_ones() as usize;
    free_bits + watched_bits + total_width(&design.inputs) + 3 <= BUDGET.ilog2() as usize
}

/// The input bits whose old values can matter when the inputs change, as a mask: those that reach
/// a clock, an asynchronous reset or an incomplete list. States that differ only in other inputs
/// have the same successors, so the search takes one of them.
fn watched_inputs(design: &Design) -> usize {
    let reset = design.reset.iter().filter(|reset| reset.is_async);
    let mut signals: BTreeSet<_> = reset.map(|reset| reset.port.clone()).collect();
    for register in &design.registers {
        signals.extend(register.trigger.clock().cloned());
        signals.extend(register.clear.iter().map(|clear| clear.signal.clone()));
        if matches!(register.trigger, Trigger::Stale { .. }) {
            signals.extend(register.next().reads());
        }
    }
    let cone = design.cone(signals, |register| !register.is_flip_flop());
    input_mask(design, |name| cone.contains(name))
}

/// The first input is the highest bit.
fn input_mask(design: &Design, is_wanted: impl Fn(&str) -> bool) -> usize {
    let wanted = places(&design.inputs, 0).filter(|(name, _)| is_wanted(name));
    wanted.flat_map(|(_, bits)| bits).map(|bit| 1 << (total_width(&design.inputs) - 1 - bit)).sum()
}
