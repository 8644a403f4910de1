//! The judge, tried on edits whose answers are known.

use rayon::prelude::*;

use super::options::OPTIONS;
use super::wrapper::{Design, Witness, Wrapper};
use super::{Mutant, judge};
use crate::campaign::Subject;
use crate::settings;
use crate::truth::{Discard, Truth};
use crate::verifier::{self, Verdict};

fn wrapper_with(flags: &str) -> &'static Wrapper {
    Wrapper::of_row(OPTIONS.iter().position(|(_, all)| all.contains(flags)).unwrap())
}

/// The wrapper that makes every promise.
fn system() -> &'static Wrapper {
    wrapper_with("--isolate=0,cs_n=1 --reset-after")
}

/// `@@` in the new text stands for the old.
fn edited(wrapper: &Wrapper, old: &str, new: &str) -> Design {
    assert!(wrapper.design.verilog.contains(old), "the wrapper has no {old}");
    let verilog = wrapper.design.verilog.replacen(old, &new.replace("@@", old), 1);
    Design { verilog, ..wrapper.design.clone() }
}

fn broken_promise(wrapper: &Wrapper, design: &Design) -> Option<String> {
    match judge::decide(wrapper, design).unwrap() {
        Truth::Equivalent => None,
        Truth::Different(difference) => Mutant::broken_promise(&difference).map(String::from),
    }
}

#[test]
#[ignore = "part of `make wrapper-mutants`"]
fn long_unedited_wrappers_keep_their_promises_and_pass() {
    (0..OPTIONS.len()).into_par_iter().for_each(|row| {
        let wrapper = Wrapper::of_row(row);
        let mutant = Mutant { wrapper, design: wrapper.design.clone(), edits: vec![] };
        assert_eq!(mutant.truth(), Ok(Truth::Equivalent), "{}", wrapper.arguments);
        let answer = verifier::verify(&settings::mlca(), &mutant);
        assert_eq!(answer.verdict, Verdict::Pass, "{}: {}", wrapper.arguments, answer.printed);
    });
}

#[test]
fn each_promise_can_be_seen_to_break() {
    let circuit = "the circuit outside a test";
    let synthesized = "\n`ifdef SYNTHESIS\n.d(~p)\n`else\n@@\n`endif\n";
    let edits = [
        (circuit, ".d(p)", ".d(p ^ start & !rst & done)"),
        (circuit, "  // The test.", "bufif1 (pad, 1'b1, done & ~rst);"),
        ("rst", ".d(p)", synthesized),
        ("rst", "holding = busy & ~rst", "holding = busy"),
        ("power-up", "{running, done} = 2'b00", "{running, done} = 2'b01"),
        ("start and done", "done <= &reset_clocks", "done <= &reset_clocks[2:1]"),
        ("start and done", "done <= &reset_clocks;\n    end", "@@ else done <= 1'b0;"),
        ("pass", "pass = done && signature ==", "pass = done && signature >="),
        ("patterns and compaction", ".test_0(bist_channels[0])", ".test_0(bist_channels[1])"),
        ("patterns and compaction", "= observed[0]", "= 1'b0"),
        ("held outputs", "select ? 1'b1 : functional_3", "select ? 1'b0 : functional_3"),
        ("writes and pads off", "bufif1 g", "bufif1 (pad, p, bist_running & ~rst & clk); @@"),
        ("writes and pads off", ".we(bist_guards_2)", ".we(a[15])"),
        ("writes and pads off", "{bist_guards_1,", "{a[10],"),
        ("the reset after a test", "ending = holding & ~running", "@@ & ~&reset_clocks"),
        ("the reset after a test", "clocks (.select(bist_holding", "clocks (.select(bist_testing"),
    ];
    edits.into_par_iter().for_each(|(promise, old, new)| {
        let seen = broken_promise(system(), &edited(system(), old, new));
        assert_eq!(seen.as_deref(), Some(promise), "{new}");
    });
}

#[test]
fn last_values_are_held_in_both_phases() {
    let wrapper = wrapper_with("--seed-memory --isolate");
    for phase in ["holding & clk ? last", "holding & ~clk ? last"] {
        let design = edited(wrapper, "holding ? last", phase);
        assert_eq!(broken_promise(wrapper, &design).unwrap(), "held outputs");
    }
}

#[test]
fn a_rare_fault_is_seen_only_with_its_witness() {
    let wrapper = wrapper_with("--patterns 12");
    let aborts = ".rst(rst | bist_running & a == 32'hdeadbeef), .start";
    let mut design = edited(wrapper, ".rst(rst), .start", aborts);
    assert_eq!(broken_promise(wrapper, &design), None);
    design.witness = Witness { mask: 0xffff_ffff, data: 0xdead_beef, ..Witness::default() };
    assert!(broken_promise(wrapper, &design).is_some());
}

#[test]
fn a_mutant_that_does_not_compile_is_discarded() {
    let truth = judge::decide(system(), &edited(system(), "endmodule", ""));
    assert!(matches!(truth, Err(Discard::Broken(_))), "{truth:?}");
}
