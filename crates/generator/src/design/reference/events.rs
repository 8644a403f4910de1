//! Random inputs that also change between the clock's edges, in either phase.

use super::{Layout, Stimulus};
use crate::design::Design;
use crate::math::random::SplitMix64;

/// An event's record is that of the inputs, and one more word with these bits. Either the clock or
/// the inputs change in an event, never both.
pub mod flag {
    pub const CLOCK_IS_HIGH: usize = 0;
    pub const CLOCK_RISES: usize = 1;
    /// Clear until the first reset.
    pub const OUTPUTS_ARE_DEFINED: usize = 2;
}

pub struct EventStimulus<'a> {
    /// The inputs at each rising edge, and others to show before and after it.
    streams: [Stimulus<'a>; 3],
    random: SplitMix64,
    is_defined: bool,
}

impl<'a> EventStimulus<'a> {
    pub fn new(design: &'a Design, layout: &'a Layout, seed: u64) -> Self {
        let mut random = SplitMix64::new(seed);
        let streams = [(); 3].map(|()| Stimulus::new(design, layout, random.word()));
        Self {
            streams,
            random,
            is_defined: design.reset.port().is_none() || design.reset.is_async(),
        }
    }

    /// The events of some clocks. Each clock starts and ends low.
    pub fn take(&mut self, clocks: usize) -> Vec<u64> {
        let mut events = Vec::new();
        for _ in 0..clocks {
            let [at_edge, before, after] = self.streams.each_mut().map(|stream| stream.take(1));
            let mut add = |inputs: &[u64], is_high: bool, rises: bool| {
                self.is_defined |= rises;
                let flags = u64::from(is_high) << flag::CLOCK_IS_HIGH
                    | u64::from(rises) << flag::CLOCK_RISES
                    | u64::from(self.is_defined) << flag::OUTPUTS_ARE_DEFINED;
                events.extend(inputs.iter().chain([&flags]));
            };
            // Going back and forth makes pulses that no edge sees.
            let early = self.random.below(4).saturating_sub(1);
            let late = self.random.below(3);
            for count in (0..=early).rev() {
                add([&at_edge, &before][count % 2], false, false);
            }
            add(&at_edge, true, true);
            for count in 1..=late {
                add([&at_edge, &after][count % 2], true, false);
            }
            add([&at_edge, &after][late % 2], false, false);
        }
        events
    }
}

/// The inputs at time 0. Reset is not asserted yet, so that asserting it makes an edge.
pub fn idle(design: &Design, layout: &Layout) -> Vec<u64> {
    let mut record = vec![0; layout.inputs.words];
    if let Some(slot) = design.reset.port().and_then(|name| layout.inputs.slot(name)) {
        slot.write(&mut record, &[design.reset.is_low().into()]);
    }
    record
}
