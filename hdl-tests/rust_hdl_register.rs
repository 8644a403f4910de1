//! The RustHDL block against our model and our checker.

use mlca::rust_hdl::Register;
use rust_hdl::prelude::{Block, Clock, Logic, generate_verilog, simulate};

use crate::common::Sandbox;

fn check<const N: usize>(keys: &str) {
    let spec = format!("version = 1\nallow_non_maximal = true\n{keys}");
    let automaton = spec.parse::<mlca::Spec>().unwrap().automaton().unwrap();
    let mut register = Register::<N>::new(&automaton).unwrap();
    register.clk.connect();
    register.rst.connect();
    register.en.connect();
    register.connect_all();
    let verilog = generate_verilog(&register);

    let mut clock = |rst, en| {
        (register.rst.next, register.en.next) = (rst, en);
        for clk in [false, true] {
            register.clk.next = Clock { clk };
            assert!(simulate(&mut register, 100));
        }
        Vec::from_iter((0..N).map(|cell| register.state.val().get_bit(cell)))
    };
    for (step, state) in automaton.states().take(300).enumerate() {
        let expected =
            Vec::from_iter((0..N).map(|cell| state.words()[cell / 64] >> (cell % 64) & 1 == 1));
        assert_eq!((clock(step == 0, true), clock(false, false)), (expected.clone(), expected));
    }

    let sandbox = Sandbox::new();
    sandbox.write("top.toml", spec);
    sandbox.write("top.v", verilog);
    assert!(
        sandbox.json("verify top.toml")["checks"]["proof"].as_str().unwrap().starts_with("Yosys")
    );
}

#[test]
fn its_simulation_and_its_verilog_match_ours() {
    check::<9>("rules = [10, 30, 150, 150, 90, 58, 90, 90, 20]");
    check::<7>("rules = [30, 45, 30, 110, 30, 30, 89]\nboundary = \"periodic\"");
    check::<70>("width = 70\nboundary = \"intermediate\"\ncomplement = [3]\nseed = \"2^69\"");
}

#[test]
fn an_automaton_that_it_cannot_hold_is_refused() {
    for keys in ["width = 9", "width = 8\ninject = [3]"] {
        let automaton =
            format!("version = 1\n{keys}").parse::<mlca::Spec>().unwrap().automaton().unwrap();
        assert!(Register::<8>::new(&automaton).is_err());
    }
}
