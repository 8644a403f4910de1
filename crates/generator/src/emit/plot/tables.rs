//! From an automaton to the plain tables that the pictures take.

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_DRAWN_STATES, MAX_PIXELS, MAX_SCHEMATIC_CELLS};
use num_bigint::BigUint;

use super::schematic::Cell;
use super::space_time::Panel;
use super::{Schematic, SpaceTime, Transitions};
use crate::automaton::any::{AnyAutomaton, lfsr_polynomial};
use crate::automaton::model::{lfsr_seed, lfsr_states};
use crate::design::value_name;
use crate::math::algebra::Bits;

/// What a space-time diagram shows of a run.
pub struct View {
    pub steps: usize,
    pub skip: BigUint,
    /// Pixels for each cell, at least 1.
    pub scale: usize,
    /// Whether an LFSR of the same polynomial and seed is drawn beside the automaton.
    pub with_lfsr: bool,
}

impl View {
    pub fn check_size(&self, cells: usize) -> Result<()> {
        if (1..=MAX_PIXELS / (cells * self.scale * self.scale)).contains(&self.steps) {
            return Ok(());
        }
        let cause = format!("a picture has at least one step, and at most {MAX_PIXELS} pixels");
        Err(Error::input(cause, "change --steps or --scale"))
    }
}

impl SpaceTime {
    /// The view must have passed [`View::check_size`].
    pub fn of(automaton: &AnyAutomaton, seed: &Bits, view: &View) -> Result<Self> {
        let panel = |title: &str, states: &mut dyn Iterator<Item = Bits>| Panel {
            title: title.to_owned(),
            rows: states.take(view.steps).map(|state| automaton.values(&state)).collect(),
        };
        let first = automaton.jump(seed, &view.skip)?;
        let mut panels = vec![panel("cellular automaton", &mut automaton.states(&first))];
        if view.with_lfsr {
            let p = lfsr_polynomial(automaton)?;
            let mut states = lfsr_states(p, &lfsr_seed(p, seed), &view.skip);
            panels.push(panel("LFSR, same polynomial", &mut states));
        }
        Ok(Self { panels, levels: automaton.q(), scale: view.scale })
    }
}

impl Transitions {
    /// A state's index has its cells as digits in base q, cell 0 lowest.
    pub fn of(automaton: &AnyAutomaton) -> Result<Self> {
        let q = usize::from(automaton.q());
        let n = automaton.cells() as u32;
        let Some(count) = q.checked_pow(n).filter(|&count| count <= MAX_DRAWN_STATES) else {
            let cause = format!("a transition diagram is limited to {MAX_DRAWN_STATES} states");
            return Err(Error::input(cause, "use fewer cells"));
        };
        let state = |index: usize| {
            automaton.state_of(&Vec::from_iter((0..n).map(|cell| (index / q.pow(cell) % q) as u8)))
        };
        let index_of = |state: Bits| {
            automaton.values(&state).iter().rfold(0, |index, &value| index * q + usize::from(value))
        };
        let next = (0..count).map(|index| index_of(automaton.step(&state(index)))).collect();
        Ok(Self { labels: (0..count).map(|index| state(index).to_string()).collect(), next })
    }
}

impl Schematic {
    pub fn of(automaton: &AnyAutomaton) -> Result<Self> {
        let n = automaton.cells();
        if n > MAX_SCHEMATIC_CELLS {
            let cause = format!("a schematic is limited to {MAX_SCHEMATIC_CELLS} cells");
            return Err(Error::input(cause, "use fewer cells"));
        }
        let cell = |(cell, rule): (usize, String)| match automaton {
            AnyAutomaton::Gfq(analysis) => {
                Cell { rule, inputs: analysis.automaton.terms(cell).map(|term| term.0).collect() }
            }
            AnyAutomaton::Binary(analysis) => {
                let automaton = analysis.automaton();
                let function = automaton.next_state_function(cell);
                let mark = if function == Some(automaton.rule_function(cell)) { "" } else { "*" };
                let inputs = function
                    .map_or((0..n).collect(), |function| function.support().into_iter().collect());
                Cell { rule: format!("rule {rule}{mark}"), inputs }
            }
        };
        let title = match automaton {
            AnyAutomaton::Gfq(_) => format!("{n} cells over GF({})", automaton.q()),
            AnyAutomaton::Binary(analysis) if analysis.automaton().is_plain() => {
                format!("{n} cells, {} boundary", value_name(&analysis.automaton().boundary()))
            }
            AnyAutomaton::Binary(_) => format!("{n} cells; * marks a rule with added terms"),
        };
        Ok(Self {
            title,
            cells: automaton.rule_texts().into_iter().enumerate().map(cell).collect(),
        })
    }
}
