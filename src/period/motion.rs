//! How a machine moves with its inputs held, judged on random states. This only chooses the
//! assumptions, which are printed; nothing that is proved rests on it.

use super::machine::{Level, Machine, constant, variable};
use super::settling::MIN_GENERATOR_BITS;

/// A flip-flop that holds can make others hold or settle, and so on.
const ROUNDS: usize = 4;

pub struct Motion {
    /// The next value of each flip-flop that changes, feeds back and reaches an output.
    pub running: Vec<Option<u64>>,
    /// Whether each keeps its value.
    holds: Vec<bool>,
}

/// What another value of an input does to a running machine.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// In the states that were tried. `influence` turns it into one of the next three.
    None,
    Unread,
    /// Only a change of it acts, or its level in the first clocks.
    Momentary,
    /// It is not proved to be either of those.
    Reaches,
    Starts,
    Pauses,
    Overwrites,
    /// Adds a constant to the next state.
    Adds,
    /// It still runs, as another machine.
    Changes,
}

impl Motion {
    /// A flip-flop that holds has its value in `after_reset`.
    pub fn new(machine: &Machine, inputs: &[bool], after_reset: &[Level]) -> Self {
        let input = |index: usize| {
            index.checked_sub(machine.inputs.start).map(|bit| inputs.get(bit) == Some(&true))
        };
        let mut machine = machine.with(|index| input(index).map(constant));
        let mut holds = vec![false; machine.flops()];
        let mut known = vec![None; machine.flops()];
        for _ in 0..ROUNDS {
            let forced = machine.forced(&[]).0;
            (0..machine.flops()).for_each(|flop| holds[flop] |= machine.holds(flop));
            let level = |flop: usize| {
                known[flop].or(if holds[flop] { after_reset[flop] } else { forced[flop] })
            };
            let more = Vec::from_iter((0..machine.flops()).map(level));
            if more == known {
                break;
            }
            known = more;
            machine = machine.with(|index| known.get(index).copied().flatten().map(constant));
        }
        let words = machine.simulate_at_random(0);
        let mut running = vec![None; machine.flops()];
        let loops = machine.visible_loops();
        for flop in loops.concat() {
            let next = machine.next[flop].word(&words);
            holds[flop] |= next == variable(flop).word(&words);
            running[flop] = Some(next).filter(|&next| !holds[flop] && next != 0 && next != !0);
        }
        // A loop behind a long prescaler moves in too few states for random ones to show it.
        for members in loops.iter().filter(|members| members.len() >= MIN_GENERATOR_BITS) {
            if !members.iter().all(|&flop| holds[flop]) {
                continue;
            }
            let is_read = machine.upstream([variable(members[0])]);
            if !running.iter().zip(is_read).any(|(next, is_read)| is_read && next.is_some()) {
                continue;
            }
            let pairs = Vec::from_iter(members.iter().map(|&it| (machine.next[it], variable(it))));
            if machine.are_equal(&pairs).contains(&false) {
                for &flop in members {
                    holds[flop] = false;
                    running[flop] = Some(machine.next[flop].word(&words));
                }
            }
        }
        Self { running, holds }
    }

    pub fn runs(&self) -> bool {
        self.running.iter().any(Option::is_some)
    }

    /// Whether some flip-flop runs in both, and differently.
    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.running.iter().zip(&other.running).any(|(a, b)| a.zip(*b).is_some_and(|(a, b)| a != b))
    }

    pub fn effect_of(&self, other: &Self) -> Effect {
        let pairs = || self.running.iter().copied().zip(other.running.iter().copied());
        let stops = pairs().any(|(a, b)| a.is_some() && b.is_none());
        let starts = pairs().any(|(a, b)| a.is_none() && b.is_some());
        let is_added = pairs().all(|(a, b)| a.zip(b).is_none_or(|(a, b)| a == b || a == !b));
        let is_paused =
            pairs().zip(&other.holds).all(|((a, b), &holds)| a.is_none() || b.is_some() || holds);
        match (self.conflicts_with(other), stops, starts) {
            (false, false, false) => Effect::None,
            (false, false, true) => Effect::Starts,
            (false, true, false) if is_paused => Effect::Pauses,
            (false, true, false) => Effect::Overwrites,
            (true, false, false) if is_added => Effect::Adds,
            _ => Effect::Changes,
        }
    }
}
