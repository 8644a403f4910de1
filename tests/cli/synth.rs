//! `synth`, `poly` and `run`.

use serde_json::json;

use crate::common::{Sandbox, all_ones, run};

#[test]
fn synth_gives_the_image_that_sorts_first_and_mirror_the_other() {
    let sandbox = Sandbox::new();
    let found = sandbox.json("synth --poly x^5+x^2+1");
    for (key, value) in [
        ("width", json!(5)),
        ("polynomial", json!("x^5+x^2+1")),
        ("rules", json!([90, 150, 150, 150, 150])),
        ("maximal", json!("yes")),
        ("period", json!("31")),
    ] {
        assert_eq!(found[key], value);
    }
    assert_eq!(
        sandbox.json("synth --poly x^5+x^2+1 --mirror")["rules"],
        json!([150, 150, 150, 150, 90])
    );
    assert_eq!(sandbox.json("synth --poly 0x11B --allow-non-maximal")["period"], "51");
    assert_eq!(sandbox.json("synth --poly x^9689+x^84+1")["period"], all_ones(9689));
}

#[test]
fn poly_reports_each_verdict() {
    let sandbox = Sandbox::new();
    for (text, irreducible, primitive) in [
        ("0x11D", true, "yes"),
        ("0x11B", true, "no"),
        ("x^4+x^3+x^2+1", false, "no"),
        ("1277,18,11,10", true, "unknown"),
        ("x^9689+x^4187+x^2444+x^1836+x^471+x^84+1", false, "no"),
        ("x+1", true, "yes"),
        ("x", true, "no"),
    ] {
        let found = sandbox.json(&format!("poly {text}"));
        assert_eq!(
            (&found["irreducible"], &found["primitive"]),
            (&json!(irreducible), &json!(primitive)),
            "{text}"
        );
    }
    let notations = json!({"expr": "x^8+x^4+x^3+x^2+1", "exponents": "8,4,3,2,0", "hex": "0x11D",
                           "normal": "8'h1D", "reversed": "0xB8", "koopman": "0x8E", "decimal": "285", "octal": "0o435", "coefficients": "[1 0 0 0 1 1 1 0 1]"});
    assert_eq!(sandbox.json("poly 8,4,3,2")["notations"], notations);
}

#[test]
fn every_small_width_has_a_balanced_automaton_that_walks_its_period() {
    let sandbox = Sandbox::new();
    for width in 2..=26 {
        let found = sandbox.json(&format!("analyze --width {width} --walk"));
        assert_eq!(found["walked"], all_ones(width));
        let ones = found["rule_string"].as_str().unwrap().matches('1').count();
        assert!((2 * ones).abs_diff(width) <= 2);
    }
}

#[test]
fn the_choice_does_not_depend_on_threads_or_back_end() {
    let sandbox = Sandbox::new();
    let usual = sandbox.mlca("synth --width 300").ok().stdout;
    for (variable, value) in
        [("RAYON_NUM_THREADS", "1"), ("RAYON_NUM_THREADS", "7"), ("MLCA_BACKEND", "portable")]
    {
        assert_eq!(
            run(sandbox.command("synth --width 300").env(variable, value)).ok().stdout,
            usual
        );
    }
}

#[test]
fn run_matches_the_shift_and_xor_formula() {
    let sandbox = Sandbox::new();
    let step = |s: &u8| Some((s << 1) ^ (s >> 1) ^ (s & 0b0000_0110));
    let lines: Vec<_> =
        std::iter::successors(Some(0xa5), step).take(300).map(|s| format!("{s:#04x}")).collect();
    let printed = sandbox.mlca("run --rules 01100000 --seed 0xA5 --steps 300").ok().stdout;
    assert_eq!(printed, lines.join("\n") + "\n");
    // 2^800 is 1 modulo the period of 255.
    assert_eq!(
        sandbox.json("run --rules 01100000 --seed 165 --skip 2^800 --steps 2")["states"],
        json!(lines[1..3])
    );
}
