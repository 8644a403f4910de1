//! The controller's RTL, which follows from the schedule.
//!
//! Each phase of a load has a flag and a counter, and a clock with no flag is a capture. The closing
//! phases share one counter.

use askama::Template;
use mlca_base::text::joined;
use mlca_generator::emit::hdl::verilog_literal;
use mlca_generator::math::algebra::Bits;

use crate::Plan;
use crate::architecture::Phase;

#[derive(Template)]
#[template(path = "bist/controller.v", escape = "none")]
pub struct Controller<'a> {
    pub name: String,
    pub plan: &'a Plan<'a>,
    pub golden: &'a Bits,
}

/// The bits of a counter that reaches this value.
fn bits_for(largest: u64) -> usize {
    largest.max(1).ilog2() as usize + 1
}

/// The counter of patterns.
struct Counter {
    bits: usize,
    first: u64,
}

impl Counter {
    fn after(&self, patterns: u64) -> String {
        format!("{}'d{}", self.bits, self.first.wrapping_add(patterns) % (1 << self.bits))
    }
}

/// A phase of a load, as its registers.
struct Stage {
    name: &'static str,
    bits: usize,
    last: u64,
    /// The flag's next value.
    next: String,
}

impl Controller<'_> {
    /// With seeds it starts below zero, and has a bit for the sign.
    fn counter(&self) -> Counter {
        let random = self.plan.options.patterns;
        let Some(rom) = &self.plan.rom else { return Counter { bits: bits_for(random), first: 0 } };
        let largest = random.max(rom.patterns() + rom.patterns_per_seed);
        Counter { bits: bits_for(largest) + 1, first: rom.patterns_per_seed.wrapping_sub(random) }
    }

    fn stages(&self) -> Vec<Stage> {
        let phases =
            Vec::from_iter(self.plan.schedule.load.iter().filter(|phase| phase.clocks > 0));
        let mut stages = Vec::new();
        for (index, &&Phase { name, clocks }) in phases.iter().enumerate() {
            let next = if index == 0 {
                // It also follows a capture, in which no flag is set.
                let others = phases[1..].iter().map(|other| format!(" & ~in_{}", other.name));
                format!("~is_last_{name}{}", joined(others, ""))
            } else {
                format!("is_last_{} | in_{name} & ~is_last_{name}", phases[index - 1].name)
            };
            stages.push(Stage { name, bits: bits_for(clocks), last: clocks - 1, next });
        }
        stages
    }

    /// The flags that are never set, since their phases have no clocks.
    fn skipped(&self) -> impl Iterator<Item = &'static str> {
        self.plan.schedule.load.iter().filter(|phase| phase.clocks == 0).map(|phase| phase.name)
    }

    fn is_loading(&self) -> String {
        any(self.plan.schedule.load.iter().map(|phase| format!("in_{}", phase.name)).collect())
    }

    fn closing_bits(&self) -> usize {
        bits_for(self.plan.schedule.closing_clocks() - 1)
    }

    fn is_last_closing(&self) -> String {
        let clocks = self.plan.schedule.closing_clocks();
        if clocks == 1 << self.closing_bits() {
            return "&reset_clocks".to_owned();
        }
        format!("(reset_clocks == {}'d{})", self.closing_bits(), clocks - 1)
    }

    /// Narrows "in a closing phase" to those that reset the circuit.
    fn and_resetting(&self) -> String {
        let spans = self.plan.schedule.reset_spans();
        let resetting: u64 = spans.iter().map(|span| span.end - span.start).sum();
        if resetting == self.plan.schedule.closing_clocks() {
            return String::new();
        }
        let bits = self.closing_bits();
        let is_at = |clock| format!("(reset_clocks == {bits}'d{clock})");
        format!(" & {}", any(spans.into_iter().flatten().map(is_at).collect()))
    }
}

fn any(terms: Vec<String>) -> String {
    match &terms[..] {
        [] => "1'b0".to_owned(),
        [only] => only.clone(),
        _ => format!("({})", terms.join(" | ")),
    }
}
