//! Which states the spec's core can reach from reset. A difference in any other is no fault.

use mlca_generator::design::Design;
use mlca_generator::math::algebra::{Bits, Verdict};
use mlca_generator::math::logic::Logic;
use mlca_netlist::xag::{Literal, Xag};

/// How far the run of an automaton that is not maximal is searched for a state.
const SEARCHED_BITS: usize = 1 << 26;

fn can_be_overwritten(design: &Design) -> bool {
    design.serial_seed || design.load
}

/// The lock-up state, if no inputs lead to it.
pub fn unreached_lockup(design: &Design) -> Option<Bits> {
    let is_free_running =
        !can_be_overwritten(design) && !design.programmable && design.data().is_none();
    let lockup = match design.maximal {
        _ if !is_free_running => None,
        Verdict::Yes => design.automaton.lockup(),
        _ => design.never_entered_lockup(),
    };
    lockup.filter(|lockup| *lockup != design.seed)
}

/// Literals that are true in every state that can be reached.
pub fn facts(design: &Design, xag: &mut Xag, state: &[Literal]) -> Vec<Literal> {
    let mut facts = Vec::new();
    if let Some(lockup) = unreached_lockup(design) {
        facts.push(!xag.equal(state, &xag.word(&lockup)));
    }
    let q = design.automaton.q();
    if q > 2 && !can_be_overwritten(design) && design.data().is_none() {
        for code in state.chunks(design.automaton.bits_per_cell()) {
            let is_below_q =
                code.iter().enumerate().fold(Literal::FALSE, |is_below, (bit, &wire)| {
                    if q >> bit & 1 == 1 {
                        xag.or(!wire, is_below)
                    } else {
                        xag.and(!wire, is_below)
                    }
                });
            facts.push(is_below_q);
        }
    }
    facts
}

/// `false` also where that is not known.
pub fn is_reached(design: &Design, state: &Bits) -> bool {
    let automaton = &design.automaton;
    if can_be_overwritten(design) || *state == design.seed {
        return true;
    }
    if design.maximal == Verdict::Yes {
        let has_used_codes = automaton.values(state).iter().all(|&value| value < automaton.q());
        return has_used_codes && automaton.lockup().as_ref() != Some(state);
    }
    let first = if design.data().is_some() { design.origin() } else { design.seed.clone() };
    let steps = (SEARCHED_BITS / design.width().max(64)).min(1 << design.width().min(20));
    automaton.states(&first).take(steps).any(|other| other == *state)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::tests::design;

    fn reached(keys: &str) -> Vec<u64> {
        let design = design(keys);
        let state = |value| Bits::from_words(design.width(), vec![value]);
        (0..1 << design.width()).filter(|&value| is_reached(&design, &state(value))).collect()
    }

    #[test]
    fn only_a_load_reaches_the_lock_up_state_of_a_maximal_core() {
        assert_eq!(reached("width = 4"), Vec::from_iter(1..16));
        assert_eq!(reached("width = 4; load = true"), Vec::from_iter(0..16));
        assert_eq!(unreached_lockup(&design("width = 4")), Some(Bits::zero(4)));
        assert_eq!(unreached_lockup(&design("width = 4; load = true")), None);
    }

    #[test]
    fn a_short_cycle_and_unused_codes_leave_states_unreached() {
        // Two cells of rule 90 swap their values.
        assert_eq!(reached("rules = [90, 90]; allow_non_maximal = true"), [0b01, 0b10]);
        assert_eq!(reached("field = 3; width = 2"), [1, 2, 4, 5, 6, 8, 9, 10]);
    }
}
