//! Small inputs that have broken other LFSR and CRC generators.

use std::io::Read;
use std::process::Stdio;

use crate::common::{Sandbox, run};

#[test]
fn taps_are_exponents_and_not_the_reciprocal() {
    assert_eq!(Sandbox::new().json("synth --poly 16,5,4,3")["polynomial"], "x^16+x^5+x^4+x^3+1");
}

#[test]
fn reciprocal_polynomials_give_different_automata() {
    let sandbox = Sandbox::new();
    // Expanding the two determinants by hand gives these polynomials.
    for (hex, rules, polynomial) in [("0xB", "011", "x^3+x+1"), ("0xD", "001", "x^3+x^2+1")] {
        assert_eq!(sandbox.json(&format!("synth --poly {hex}"))["rule_string"], rules);
        assert_eq!(sandbox.json(&format!("analyze --rules {rules}"))["polynomial"], polynomial);
    }
}

#[test]
fn the_three_forms_of_crc_32_are_refused_bare_and_agree_when_named() {
    let sandbox = Sandbox::new();
    let forms = [
        ("0x04C11DB7", "normal --width 32"),
        ("0xEDB88320", "reversed"),
        ("0x82608EDB", "koopman"),
    ];
    for (index, (hex, format)) in forms.into_iter().enumerate() {
        let refusal = sandbox
            .mlca(&format!("gen --name crc --poly {hex}"))
            .refused(&format!("--poly-format {format}"));
        refusal.says("x^32+x^26+x^23+x^22+x^16+x^12+x^11+x^10+x^8+x^7+x^5+x^4+x^2+x+1");
        sandbox
            .mlca(&format!("gen --name crc --poly {hex} --poly-format {format} -o {index}"))
            .ok();
        assert_eq!(sandbox.read(&format!("{index}/crc.v")), sandbox.read("0/crc.v"));
    }
}

#[test]
fn bad_automata_and_seeds_are_refused_before_any_file_is_written() {
    let sandbox = Sandbox::new();
    for (flags, words) in [
        ("--poly 0x233 --width 10", &["degree 9", "--poly-format normal"][..]),
        ("--poly 0x11B", &["period would be 51", "x^8+x^4+x^3+x^2+1"]),
        ("--poly 102,101,36,35", &["degree 3, 34, 65", "such as x^102+"]),
        ("--poly x^4+x^4+x+1", &["appears twice", "^^^"]),
        ("--poly 285", &["several ways"]),
        ("--poly x+1", &["at least 2 cells"]),
        ("--width 8 --seed 0", &["0x00 is a lock-up state"]),
        ("--width 8 --seed 0x100", &["overflows"]),
        // 0x1 steps to 0x2 under (90,150,90,150), so inverting cells 0 and 1 fixes it.
        ("--rules 165,105,90,150 --seed 1", &["0x1 is a lock-up state"]),
        ("--rules 90,150,90,150 --boundary periodic", &["no periodic 90/150 automaton is maximal"]),
        ("--rules 0,1,0,1", &["without separators"]),
        ("--rules 0101 --poly 0xB", &["give one of them"]),
        ("--rules 0101 --width 5", &["4 rules"]),
        ("--poly 0xB --min-cost", &["--width alone"]),
        ("", &["no automaton is chosen"]),
        ("--width 1", &["2 to 4096"]),
        ("--width 4097", &["2 to 4096"]),
        ("--poly 9689,84", &["limited to 4096 cells"]),
        ("--poly x^200001+x+1", &["limit of 200000"]),
        ("--width 8 --complement 8", &["cells are numbered 0 to 7"]),
        ("--width 8 --timescale 1ps/1ns", &["timescale"]),
        ("--width 8 --quick", &["add --verify"]),
    ] {
        let refusal = sandbox.mlca(&format!("gen --name a -o out {flags}"));
        words.iter().fold(refusal, |refusal, words| refusal.refused(words));
    }
    assert!(sandbox.list("").is_empty());
}

#[test]
fn the_default_seed_steps_over_the_lock_up_state() {
    assert_eq!(Sandbox::new().mlca("run --rules 165,105,90,150 --steps 1").ok().stdout, "0x2\n");
}

#[test]
fn unfactored_widths_exit_with_3() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("synth --width 256")["maximal"], "yes");
    sandbox.mlca("synth --width 1277").exits(3).says("2^1277 - 1 is not factored");
    sandbox.mlca("synth --poly 1277,18,11,10").exits(3).says("--allow-unproved");
    let allowed = sandbox.json("synth --poly 1277,18,11,10 --allow-unproved");
    assert_eq!((&allowed["maximal"], allowed["period"].is_null()), (&"unknown".into(), true));
}

#[test]
fn bad_names_are_refused_before_any_file_is_written() {
    let sandbox = Sandbox::new();
    for (name, words) in [
        ("inout", "reserved"),
        ("cell", "reserved"),
        ("rand", "reserved"),
        ("90ca", "cannot start with `9`"),
        ("my-ca", "cannot contain `-`"),
        ("../x", "cannot start with `.`"),
        ("state", "port or net"),
        ("a__b", "double underscore"),
        ("\"a; rm b\"", "cannot contain `;`"),
        ("\"\"", "1 to 48 characters"),
    ] {
        sandbox.mlca(&format!("gen --width 8 -o out --name {name}")).refused(words);
    }
    assert!(sandbox.list("").is_empty());
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("run --width 32 --steps 2^60");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut first = [0; 11];
    child.stdout.take().unwrap().read_exact(&mut first).unwrap();
    assert_eq!(&first, b"0x00000001\n");
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}

#[test]
fn an_unknown_back_end_is_refused() {
    run(Sandbox::new().command("synth --width 8").env("MLCA_BACKEND", "mmx")).refused("portable");
}
