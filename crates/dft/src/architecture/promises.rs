//! What a wrapper promises. docs/wrapper.md lists the same, and the check proves each for all inputs.

use super::{Plan, Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    /// While no test runs, each pin and output of the circuit has its own net.
    Circuit,
    /// So it has while `rst` is high, from any state and with no clock. An edge then ends any test.
    Reset,
    /// The flip-flops' initial values are an idle state.
    PowerUp,
    /// Only `start` begins a test, and not while one runs. `done` is high from the end of a whole
    /// test until the next `start` or `rst`.
    Protocol,
    /// `pass` is `done` with the golden signature.
    Verdict,
    /// Whatever the inputs do, a test applies the predicted patterns, and compacts all responses.
    Patterns,
    /// Throughout a test, the plan's held outputs have their values.
    HeldOutputs,
    /// Throughout a test, the plan's guarded pins have their levels.
    Guards,
    /// In the closing phases, the circuit sees its resets, and each flip-flop the test's clock.
    ResetAfter,
}

impl Promise {
    /// As the report lists it.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Circuit => "the circuit outside a test",
            Self::Reset => "rst",
            Self::PowerUp => "power-up",
            Self::Protocol => "start and done",
            Self::Verdict => "pass",
            Self::Patterns => "patterns and compaction",
            Self::HeldOutputs => "held outputs",
            Self::Guards => "writes and pads off",
            Self::ResetAfter => "the reset after a test",
        }
    }

    /// What is wrong with a wrapper that does not keep it.
    pub fn breach(self) -> &'static str {
        match self {
            Self::Circuit => "outside test mode, the wrapper differs from the circuit",
            Self::Reset => "`rst` does not give the circuit back",
            Self::PowerUp => "the wrapper does not power up idle",
            Self::Protocol => "the wrapper does not keep to `start` and `done`",
            Self::Verdict => "the wrapper's verdict is wrong",
            Self::Patterns => "the wrapper's test is not the predicted one",
            Self::HeldOutputs => "an isolated output is not held during a test",
            Self::Guards => "a write or a pad is not held off during a test",
            Self::ResetAfter => "the circuit is not reset as a test ends",
        }
    }
}

impl Plan<'_> {
    pub fn promises(&self) -> Vec<Promise> {
        let mut promises = vec![Promise::Circuit, Promise::Protocol, Promise::Reset];
        // A library's flip-flops have no initial values.
        if self.design.library.is_none() {
            promises.push(Promise::PowerUp);
        }
        promises.extend([Promise::Verdict, Promise::Patterns]);
        if !self.safety.held_outputs.is_empty() {
            promises.push(Promise::HeldOutputs);
        }
        if !self.safety.guards.is_empty() {
            promises.push(Promise::Guards);
        }
        if !self.schedule.closing.is_empty() {
            promises.push(Promise::ResetAfter);
        }
        promises
    }

    /// What the test does in a clock, counted from the edge that starts it. `None` once it is done.
    pub fn stage_at(&self, clock: u64) -> Option<Stage> {
        self.schedule.stage_at(self.patterns(), clock)
    }
}
