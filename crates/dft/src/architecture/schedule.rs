//! What a test does in each clock. The prediction, the controller's RTL and the checks all read it.

use std::ops::Range;

/// How long the circuit is reset at the end of a test, if it is.
const RESET_CLOCKS: u64 = 8;

/// An output of the controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// Empties the compactor as a test starts.
    Clear,
    /// The generator and the compactor step.
    Running,
    /// The generator drives the logic's inputs.
    Testing,
    Shifting,
    /// The chains' ends go into the compactor.
    Unloading,
    /// The circuit has the test's clock, and what is round it is protected.
    Holding,
    /// The circuit's resets are asserted.
    Ending,
}

impl Control {
    pub const ALL: [Self; 7] = [
        Self::Clear,
        Self::Running,
        Self::Testing,
        Self::Shifting,
        Self::Unloading,
        Self::Holding,
        Self::Ending,
    ];
    /// Those that switch paths, and are low while no test runs.
    pub const MODES: [Self; 5] =
        [Self::Running, Self::Testing, Self::Shifting, Self::Holding, Self::Ending];

    /// Its port on the controller.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clear => "clear",
            Self::Running => "running",
            Self::Testing => "testing",
            Self::Shifting => "shifting",
            Self::Unloading => "unloading",
            Self::Holding => "holding",
            Self::Ending => "ending",
        }
    }
}

/// So many clocks that all do the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phase {
    /// A singular noun, which also names the phase's registers in the controller.
    pub name: &'static str,
    pub clocks: u64,
}

/// A clock in which each chain takes a bit from its channel, and gives its last to the compactor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shift {
    /// The shifts between the last capture and this one.
    pub earlier: usize,
    /// Those between this one and the next capture.
    pub later: usize,
}

/// A phase after the last response has left, in which the outputs are still held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closing {
    pub phase: Phase,
    /// Whether the circuit's resets are asserted.
    pub resets: bool,
}

/// Each pattern is loaded and then captured in one clock. One more load takes the last response
/// out, and the closing phases follow. The generator steps on every clock before those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// Between two captures. They shift at least as often as the longest chain has links.
    pub load: Vec<Phase>,
    pub closing: Vec<Closing>,
}

/// What one clock of a test does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// A shift before the first capture. What leaves the chains is not compacted.
    FirstLoad,
    Load,
    Capture,
    /// A clock of a closing phase, with the circuit's resets asserted.
    Reset,
    /// Any other clock of a closing phase.
    Wait,
}

/// Clocks in which the controller's outputs have one cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stage {
    pub step: Step,
    /// Tells apart the stages with one step.
    pub place: usize,
}

/// What becomes of the circuit's flip-flops at the end of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aftermath {
    Scrambled,
    Reset,
}

impl Schedule {
    pub fn new(chain_length: usize, aftermath: Aftermath) -> Self {
        let shift = Phase { name: "shift", clocks: chain_length as u64 };
        let mut closing = Vec::new();
        if aftermath == Aftermath::Reset {
            closing.push(Closing {
                phase: Phase { name: "reset", clocks: RESET_CLOCKS },
                resets: true,
            });
        }
        Self { load: vec![shift], closing }
    }

    /// Each clock of a load.
    pub fn shifts(&self) -> Vec<Shift> {
        let count = self.load_clocks() as usize;
        (0..count).map(|earlier| Shift { earlier, later: count - 1 - earlier }).collect()
    }

    /// The clocks in which the circuit is reset, counted from the first of the closing phases.
    pub fn reset_spans(&self) -> Vec<Range<u64>> {
        let mut spans = Vec::new();
        let mut start = 0;
        for Closing { phase, resets } in &self.closing {
            if *resets {
                spans.push(start..start + phase.clocks);
            }
            start += phase.clocks;
        }
        spans
    }

    pub fn load_clocks(&self) -> u64 {
        self.load.iter().map(|phase| phase.clocks).sum()
    }

    pub fn closing_clocks(&self) -> u64 {
        self.closing.iter().map(|closing| closing.phase.clocks).sum()
    }

    pub fn clocks_per_pattern(&self) -> u64 {
        self.load_clocks() + 1
    }

    /// The clocks in which the generator and the compactor step.
    pub fn running_clocks(&self, patterns: u64) -> u64 {
        patterns * self.clocks_per_pattern() + self.load_clocks()
    }

    /// `None` after the last clock.
    pub fn stage_at(&self, patterns: u64, clock: u64) -> Option<Stage> {
        if let Some(closed) = clock.checked_sub(self.running_clocks(patterns)) {
            let phase = phase_at(self.closing.iter().map(|it| it.phase), closed)?;
            let step = if self.closing[phase].resets { Step::Reset } else { Step::Wait };
            // Only their shared counter tells several closing phases apart.
            let place = if self.closing.len() > 1 { closed as usize } else { 0 };
            return Some(Stage { step, place });
        }
        let offset = clock % self.clocks_per_pattern();
        Some(match phase_at(self.load.iter().copied(), offset) {
            None => Stage { step: Step::Capture, place: 0 },
            Some(place) if offset == clock => Stage { step: Step::FirstLoad, place },
            Some(place) => Stage { step: Step::Load, place },
        })
    }

    /// From the clock after `start` to the one that raises `done`.
    pub fn clocks(&self, patterns: u64) -> u64 {
        self.running_clocks(patterns) + self.closing_clocks()
    }
}

/// The index of the phase that has this clock, if they last so long.
fn phase_at(mut phases: impl Iterator<Item = Phase>, clock: u64) -> Option<usize> {
    let mut end = 0;
    phases.position(|phase| {
        end += phase.clocks;
        clock < end
    })
}
