//! The ground truth, tried in every language on edits whose answers are known.

use rayon::prelude::*;

use crate::cores::{Core, Language, RESETS, VARIANTS};
use crate::design::{Design, Expr, Op, Register, STATE, Trigger, constant, mux, signal};
use crate::families::{FAMILIES, Stage};
use crate::random::Random;
use crate::settings;
use crate::truth::{self, Discard, Truth};

fn truths(flags: &str, edit: impl Fn(&mut Design)) -> [Result<Truth, Discard>; 3] {
    Language::ALL.map(|language| {
        let core = Core::generate(&settings::mlca(), flags, language);
        let mut design = core.design.clone();
        edit(&mut design);
        truth::decide(&core, &design)
    })
}

#[track_caller]
fn assert_equivalent(flags: &str, edit: impl Fn(&mut Design)) {
    for truth in truths(flags, edit) {
        assert_eq!(truth, Ok(Truth::Equivalent));
    }
}

#[track_caller]
fn assert_different(flags: &str, edit: impl Fn(&mut Design)) {
    for truth in truths(flags, edit) {
        assert!(matches!(truth, Ok(Truth::Different(_))), "{truth:?}");
    }
}

fn invert_output_when(design: &mut Design, condition: Expr) {
    let state = design.signal(STATE);
    design.net_mut("state").value = mux(condition, !state.clone(), state);
}

#[test]
fn every_variant_equals_itself_when_read_and_printed() {
    VARIANTS.par_iter().enumerate().for_each(|(index, variant)| {
        let flags = format!("{variant} --reset {}", RESETS[index % RESETS.len()]);
        let core = Core::generate(&settings::mlca(), &flags, Language::ALL[index % 3]);
        assert_eq!(truth::decide(&core, &core.design), Ok(Truth::Equivalent), "{}", core.flags);
    });
}

#[test]
fn rewrites_and_spellings_change_nothing() {
    let is_harmless = |stage| matches!(stage, Stage::Rewrite | Stage::Spelling);
    (0..24).into_par_iter().for_each(|seed| {
        let mut random = Random(seed);
        let core = Core::draw(&settings::mlca(), &mut random);
        let mut design = core.design.clone();
        let harmless = FAMILIES.iter().filter(|family| is_harmless(family.stage));
        let edits: Vec<_> = harmless.map(|it| (it.edit)(&mut design, &mut random)).collect();
        assert_eq!(truth::decide(&core, &design), Ok(Truth::Equivalent), "{edits:?}");
    });
}

#[test]
fn only_reachable_states_count() {
    let wrong_at_zero =
        |design: &mut Design| invert_output_when(design, signal(STATE, 3).equals(0));
    assert_equivalent("--width 3", wrong_at_zero);
    assert_different("--width 3 --serial-seed", wrong_at_zero);
}

#[test]
fn a_late_fault_is_found() {
    assert_different("--width 2", |design| {
        let age = Register::new("age", signal("age", 7).plus(1));
        let age = design.add_register(design.with_reset(age, 0));
        invert_output_when(design, age.equals(100));
    });
}

#[test]
fn power_up_values_and_events_before_the_reset_count() {
    let flag = |initial, set: Expr| {
        move |design: &mut Design| {
            let flag = Register::new("flag", signal("flag", 1) | set.clone());
            let flag = design.add_register(Register { initial, ..flag });
            invert_output_when(design, flag);
        }
    };
    assert_equivalent("--width 3", flag(Some(0), constant(1, 0)));
    assert_different("--width 3", flag(None, constant(1, 0)));
    assert_different("--width 3", flag(Some(0), signal(STATE, 3).equals(0)));
    assert_equivalent("--width 3 --reset none", flag(Some(0), signal(STATE, 3).equals(0)));
}

#[test]
fn a_reset_pulse_between_edges_counts() {
    assert_different("--width 3 --reset async", |design| {
        design.registers[0].clear.as_mut().unwrap().listed_edge = None;
        design.net_mut("state").value = mux(signal("rst", 1), constant(3, 1), signal(STATE, 3));
    });
}

#[test]
fn a_clock_gate_needs_its_latch() {
    let gate = |has_latch: bool| {
        move |design: &mut Design| {
            let mut open = signal("en", 1);
            if has_latch {
                open = design.add_register(Register::new("gate", open).on(Trigger::latch(false)));
            }
            design.add_net("gated", signal("clk", 1) & open);
            design.registers[0].trigger = Trigger::Edge { clock: "gated".into(), level: true };
        }
    };
    assert_equivalent("--width 3 --reset async-low", gate(true));
    assert_different("--width 3 --reset async-low", gate(false));
    assert_different("--width 3 --reset sync", gate(true));
}

#[test]
fn an_incomplete_list_keeps_an_old_value() {
    let omit = |omitted: &'static str| {
        move |design: &mut Design| {
            let value = mux(signal("en", 1), signal(STATE, 3), signal(STATE, 3));
            let stale =
                Register::new("stale", value).on(Trigger::Stale { omitted: omitted.into() });
            design.net_mut("state").value = design.add_register(stale);
        }
    };
    assert_equivalent("--width 3", omit("en"));
    assert_different("--width 3", omit(STATE));
}

#[test]
fn an_undefined_output_is_a_difference() {
    assert_different("--width 3", |design| {
        let undefined = Expr { op: Op::Undefined('x'), width: 3, args: vec![] };
        design.net_mut("state").value =
            mux(signal(STATE, 3).equals(5), undefined, signal(STATE, 3));
    });
}

#[test]
fn a_mutant_that_oscillates_is_discarded() {
    let ring = |design: &mut Design| {
        design.add_register(Register::new("ring", !signal("ring", 1)).on(Trigger::latch(true)));
    };
    for truth in truths("--width 2", ring) {
        assert!(matches!(truth, Err(Discard::Broken(_))), "{truth:?}");
    }
}
