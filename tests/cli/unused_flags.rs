//! No flag is silently ignored, and no key of a spec is held against a command.

use crate::common::Sandbox;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("words", "a5c3\n1\nffff\n".repeat(9));
    sandbox.write("and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n");
    sandbox
}

/// A value for each key that differs from every default. An empty one is a switch.
const VALUES: &str = "mirror= min_cost= field=3 boundary=intermediate complement=2 inject=3 \
    complete= recover= programmable= seed=0x55 budget=9 name=other kind=bilbo lang=vhdl reset=async \
    load= serial_seed= seed_parameter= dpi= enable=plain data_width=3 mask= channels=3 separation=5 taps=(0,5,9),(1,4) \
    out_bits=3 spacing=3 mix=none streams=2 assertions= testbench= c_header= fusesoc= timescale=1ns/1ps";
/// These choose the automaton, or only widen what is accepted.
const NOT_MODIFIERS: &str =
    "version poly poly_format rules rules_format width factors allow_non_maximal allow_unproved";

#[test]
fn each_flag_changes_the_result_or_is_spoken_of() {
    let sandbox = sandbox();
    let values =
        Vec::from_iter(VALUES.split_whitespace().map(|pair| pair.split_once('=').unwrap()));
    let keys = sandbox.mlca("schema").ok().json()["properties"].as_object().unwrap().len();
    assert_eq!(
        values.len() + NOT_MODIFIERS.split(' ').count(),
        keys,
        "a new key needs a value here"
    );
    let mut silent = Vec::new();
    for command in [
        "run --steps 40",
        "stream --bytes 64",
        "analyze",
        "phase",
        "plot",
        "signature --data words",
        "bist and.bench --name t --patterns 99",
    ] {
        let result = |flag: &str| {
            let output = sandbox.command(&format!("{command} --width 16 {flag}")).output().unwrap();
            assert!(matches!(output.status.code(), Some(0 | 2)), "{command} {flag}: {output:?}");
            output
        };
        let plain = result("");
        for (key, value) in &values {
            let flag = format!("--{} {value}", key.replace('_', "-"));
            if result(&flag) == plain {
                silent.push(format!("{command} {key}"));
            }
        }
    }
    // These are honoured, and the right answer happens to be the same: the splice lies later in the
    // cycle, a maximal period is that of any first state, and an inversion moves no delay.
    let unchanged =
        ["stream --bytes 64 complete", "analyze seed", "analyze kind", "phase complement"];
    assert_eq!(silent, unchanged);
}

#[test]
fn a_flag_that_asks_for_what_the_command_does_not_give_is_refused() {
    let sandbox = sandbox();
    for (command, flag) in [
        ("bist and.bench --name t", "--recover"),
        ("stream --width 8 --bytes 1", "--testbench"),
        ("signature --width 8 --data words", "--c-header"),
    ] {
        let name = flag.split(' ').next().unwrap();
        sandbox.mlca(&format!("{command} {flag}")).refused(&format!("{name} has no effect"));
    }
    assert_eq!(sandbox.list(""), ["and.bench", "words"]);
}

#[test]
fn a_flag_that_leaves_the_result_true_is_noted() {
    let sandbox = sandbox();
    for (command, flag) in [
        ("run --width 8", "--recover"),
        ("stream --width 16 --bytes 1", "--channels 2"),
        ("signature --width 16 --data words", "--mask"),
        ("signature --width 16 --data words --kind bilbo", "--channels 2"),
        ("grade and.bench", "--top other"),
        ("plot --width 4 --diagram transitions", "--steps 3"),
        ("plot --width 4 --diagram schematic", "--skip 3"),
        ("plot --width 4", "--scale 2"),
        ("synth --width 8", "--programmable"),
        ("synth --width 8", "--budget 9"),
        ("grade and.bench", "--recover"),
        ("phase --width 8", "--seed 3"),
        ("plot --width 4 --diagram transitions", "--seed 3"),
        ("search nonlinear --width 6", "--factors words"),
    ] {
        let noted = sandbox.mlca(&format!("{command} {flag}")).ok().says("has no effect");
        assert_eq!(noted.stdout, sandbox.mlca(command).ok().stdout);
    }
}

#[test]
fn keys_and_switches_that_are_turned_off_pass_in_silence() {
    let sandbox = sandbox();
    sandbox.mlca("gen --width 16 --recover --programmable --load --testbench --name core").ok();
    for command in [
        "stream core.toml --bytes 0 --testbench=false",
        "run core.toml",
        "phase core.toml",
        "analyze core.toml",
        "bist and.bench core.toml --name t --patterns 9",
    ] {
        assert_eq!(sandbox.mlca(command).ok().stderr, "");
    }
}
