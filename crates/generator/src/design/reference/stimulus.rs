//! Seeded random inputs for the lockstep run.

use super::layout::{Layout, Slot};
use crate::automaton::any::AnyAutomaton;
use crate::design::{Design, port};
use crate::math::algebra::{Bits, words};
use crate::math::random::SplitMix64;

/// Runs alternate between a storm, in which every control toggles freely, and a calm seven times
/// as long, in which a sparse seed has time to spread to every cell.
fn storm_length(design: &Design) -> u64 {
    design.width().next_power_of_two().max(512) as u64
}

pub fn default_clocks(design: &Design) -> u64 {
    ((1 << 26) / design.width().next_power_of_two().max(64) as u64).max(16 * storm_length(design))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Reset,
    Enable,
    /// Overwrites the state, so it is idle in a calm.
    Override,
    Seed,
    Data,
}

pub struct Stimulus<'a> {
    design: &'a Design,
    layout: &'a Layout,
    roles: Vec<Role>,
    /// States that random loads would never hit.
    corners: Vec<Bits>,
    random: SplitMix64,
    clock: u64,
}

impl<'a> Stimulus<'a> {
    pub fn new(design: &'a Design, layout: &'a Layout, seed: u64) -> Self {
        let role = |slot: &Slot| match slot.port.name {
            name if Some(name) == design.reset.port() => Role::Reset,
            port::ENABLE => Role::Enable,
            port::LOAD | port::SHIFT => Role::Override,
            port::SEED => Role::Seed,
            _ => Role::Data,
        };
        let width = design.width();
        let spliced = match &design.automaton {
            AnyAutomaton::Binary(analysis) => analysis.automaton().spliced().cloned(),
            AnyAutomaton::Gfq(_) => None,
        };
        let lockup = spliced.or_else(|| design.automaton.lockup());
        let mut corners = vec![Bits::zero(width), Bits::from_fn(width, |_| true)];
        for mut state in lockup.into_iter() {
            corners.push(state.clone());
            state.flip(0);
            corners.push(state);
        }
        let roles = layout.inputs.slots.iter().map(role).collect();
        Self { design, layout, roles, corners, random: SplitMix64::new(seed), clock: 0 }
    }

    /// The next `clocks` input records. The very first one asserts reset.
    pub fn take(&mut self, clocks: usize) -> Vec<u64> {
        let record = &self.layout.inputs;
        let storm = storm_length(self.design);
        let mut records = vec![0; clocks * record.words];
        let mut value = vec![0; record.words];
        for inputs in records.chunks_exact_mut(record.words) {
            let is_storm = self.clock & (8 * storm - 1) < storm;
            let mut dice = self.random.word();
            for (slot, &role) in record.slots.iter().zip(&self.roles) {
                let roll = dice & 15;
                dice >>= 4;
                let level = match role {
                    Role::Reset => {
                        (self.clock == 0 || (is_storm && roll < 2)) != self.design.reset.is_low()
                    }
                    Role::Enable => roll < if is_storm { 8 } else { 14 },
                    Role::Override => is_storm && roll < 4,
                    Role::Seed if roll < self.corners.len() as u64 => {
                        slot.write(inputs, self.corners[roll as usize].words());
                        continue;
                    }
                    Role::Seed | Role::Data => {
                        let value = &mut value[..slot.bits.len().div_ceil(64)];
                        value.fill_with(|| self.random.word());
                        words::truncate(value, slot.bits.len());
                        slot.write(inputs, value);
                        continue;
                    }
                };
                inputs[slot.bits.start / 64] |= u64::from(level) << (slot.bits.start % 64);
            }
            self.clock += 1;
        }
        records
    }
}

/// The inputs of a free run: one clock to the seed, one to the origin, and then any number of steps.
pub fn free_running(design: &Design, layout: &Layout) -> [Vec<u64>; 3] {
    let is_kicked = design.origin() != design.seed;
    [(true, false, false), (false, is_kicked, is_kicked), (false, true, false)].map(
        |(resets, steps, has_data)| {
            let mut record = vec![0; layout.inputs.words];
            for slot in &layout.inputs.slots {
                match (slot.port.name, &design.automaton) {
                    (port::RULE, AnyAutomaton::Binary(analysis)) => {
                        slot.write(&mut record, analysis.automaton().self_reading_cells().words())
                    }
                    (port::ENABLE, _) => slot.write(&mut record, &[steps.into()]),
                    (port::DATA, _) => slot.write(&mut record, &[has_data.into()]),
                    (name, _) if Some(name) == design.reset.port() => {
                        slot.write(&mut record, &[(resets != design.reset.is_low()).into()])
                    }
                    _ => {}
                }
            }
            record
        },
    )
}

/// The inputs of a free run's steps, but with the enable low.
pub fn paused(design: &Design, layout: &Layout) -> Vec<u64> {
    let [.., mut record] = free_running(design, layout);
    let enable = layout.inputs.slots.iter().find(|slot| slot.port.name == port::ENABLE);
    // Writing is an XOR.
    enable.into_iter().for_each(|slot| slot.write(&mut record, &[1]));
    record
}
