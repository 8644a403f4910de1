//! Random inputs for the lockstep of a source and its wrapper.

use std::collections::HashSet;

use mlca_generator::math::random::SplitMix64;
use mlca_netlist::library::Direction;
use mlca_netlist::names::{Hint, Purpose};
use mlca_netlist::netlist::Signal;
use mlca_netlist::scan::Role;

use crate::Wrapper;

/// Clocks with every reset asserted.
const RESET_ROUNDS: usize = 16;
/// After those, a reset is asserted in one round of so many.
const RESET_RARITY: usize = 64;
/// Fewer rounds for a larger circuit, within these bounds.
const GATE_ROUNDS: usize = 2_000_000;
const ROUNDS: (usize, usize) = (100, 400);

#[derive(Clone, Copy, PartialEq)]
enum Input {
    Data,
    Clock,
    /// With the level that asserts it.
    Reset(bool),
    /// The test's `rst`.
    TestReset,
    /// The test's `start` and seeds.
    Low,
}

pub struct Stimulus {
    /// For each step, a digit for each bit of the wrapper's inputs and pads, the last first.
    pub lines: Vec<String>,
    /// The steps before the resets are released.
    pub warm_up: usize,
    pub rounds: usize,
}

impl Stimulus {
    /// Data never changes with a clock, nor one clock with another, so nothing races.
    pub fn new(wrapper: &Wrapper) -> Self {
        let inputs = roles(wrapper);
        let gates = wrapper.plan.design.netlist.instances.len();
        let rounds = (GATE_ROUNDS / gates.max(1)).clamp(ROUNDS.0, ROUNDS.1);
        let clocks = Vec::from_iter((0..inputs.len()).filter(|&bit| inputs[bit] == Input::Clock));
        let mut random = SplitMix64::new(1);
        let mut values =
            Vec::from_iter(inputs.iter().map(|&it| (it == Input::TestReset).then_some(true)));
        let mut lines = vec![line(&values)];
        let mut warm_up = 0;
        for round in 0..RESET_ROUNDS + rounds {
            let is_warming_up = round < RESET_ROUNDS;
            for (value, input) in values.iter_mut().zip(&inputs) {
                *value = match *input {
                    Input::Clock => continue,
                    Input::Data => Some(random.below(2) == 1),
                    Input::Reset(level) => {
                        Some(level == (is_warming_up || random.below(RESET_RARITY) == 0))
                    }
                    Input::TestReset => Some(is_warming_up),
                    Input::Low => Some(false),
                };
            }
            lines.push(line(&values));
            for level in [false, true, false] {
                for &clock in &clocks {
                    let is_skipped =
                        level && !is_warming_up && clocks.len() > 1 && random.below(4) == 0;
                    if values[clock] != Some(level) && !is_skipped {
                        values[clock] = Some(level);
                        lines.push(line(&values));
                    }
                }
            }
            if is_warming_up {
                warm_up = lines.len();
            }
        }
        Self { lines, warm_up, rounds }
    }
}

fn line(values: &[Option<bool>]) -> String {
    values.iter().rev().map(|value| value.map_or('x', |it| if it { '1' } else { '0' })).collect()
}

fn roles(wrapper: &Wrapper) -> Vec<Input> {
    let design = wrapper.plan.design;
    let mut clocks = HashSet::from([wrapper.clock]);
    clocks.extend(wrapper.plan.clock_inputs().iter().map(|(net, _)| Signal::Net(*net)));
    let mut resets = std::collections::HashMap::new();
    for (instance, pin, role) in design.view.pins(&design.netlist) {
        if let Role::Asynchronous(is_low) = role {
            resets.insert(design.netlist.instances[instance].nets[pin], !is_low);
        }
    }
    let mut roles = Vec::new();
    for (place, port) in wrapper.top.ports.iter().enumerate() {
        if port.direction == Direction::Output {
            continue;
        }
        let hint = Hint::of(&port.vector.name).filter(|hint| hint.purpose == Purpose::Reset);
        for signal in &port.vector.bits {
            roles.push(if clocks.contains(signal) {
                Input::Clock
            } else if port.vector.name == wrapper.names.rst {
                Input::TestReset
            } else if place >= design.netlist.ports.len() {
                Input::Low
            } else {
                let level = resets.get(signal).copied().or(hint.map(|hint| !hint.is_low));
                level.map_or(Input::Data, Input::Reset)
            });
        }
    }
    roles
}
