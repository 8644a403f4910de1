//! Polynomials and rules as papers, standards, tables and other tools write them.

use serde_json::{Value, json};

use crate::common::{Ran, Sandbox, reference_rows, run};

/// The text is one argument, whatever quotes it has.
fn poly(text: &str, flags: &str) -> Ran {
    run(Sandbox::new().command(&format!("poly {flags} --json --")).arg(text))
}

fn read(text: &str, flags: &str) -> Value {
    poly(text, flags).ok().json()["polynomial"].clone()
}

#[test]
fn trimmings_and_other_languages_literals_are_read() {
    for text in [
        "G(D) = D^5 + D^2 + 1.",
        "$x^{5}+x^{2}+1$",
        r"\(p_1(x) := x^5 \oplus x^2 \oplus 1\)",
        "Poly(x^5 + x^2 + 1, GF(2))",
        "Poly(x**5 + x**2 + 1, x, modulus=2)",
        "“x⁵ + x² + 1 = 0 (mod 2)”",
        "x 5 + x 2 + 1",
        "taps = [5, 2]",
        "0x25UL",
        "0o45",
        "x\"25\"",
        "B\"10_0101\"",
        "16#25#",
    ] {
        let ran = poly(text, "").ok();
        assert_eq!((&ran.json()["polynomial"], &*ran.stderr), (&json!("x^5+x^2+1"), ""), "{text}");
    }
    assert_eq!(read("Poly(x^2 + x + 2, GF(3))", "--field 3"), "x^2+x+2");
    poly("Poly(x^2 + x + 1, GF(3))", "").refused("expected `+`");
    poly("x^5 + x^2 = 1", "").refused("expected `+`");
    poly("p(x) = x^5 + y", "").refused("found `y`").says("p(x) = x^5 + y");
}

#[test]
fn what_is_ambiguous_is_refused_with_readings_that_are_true() {
    for (text, reading) in [
        ("19", "decimal"),
        ("23", "octal"),
        ("[1 0 0 1 1]", "coefficients"),
        ("10011", "coefficients"),
    ] {
        let refusal = poly(text, "").exits(2).stderr;
        let offers = Vec::from_iter(
            refusal.lines().filter_map(|it| it.split_once("--poly-format ")?.1.split_once(' ')),
        );
        assert!(
            offers.iter().any(|&(format, poly)| format == reading && poly.trim() == "x^4+x+1"),
            "{refusal}"
        );
        for (format, poly) in offers {
            assert_eq!(read(text, &format!("--poly-format {format}")), poly.trim());
        }
    }
    poly("PRBS20", "").refused("x^20+x^17+1");
    poly("[1 2 1]", "--poly-format coefficients").refused("0 or 1");
}

#[test]
fn a_number_that_may_mean_another_polynomial_gets_a_note() {
    for (text, read, crc) in [
        ("0x1021", "x^12+x^5+1", "x^16+x^12+x^5+1"),
        ("0x8005", "x^15+x^2+1", "x^16+x^15+x^2+1"),
        ("0x8408", "x^15+x^10+x^3", "x^16+x^12+x^5+1"),
    ] {
        assert_eq!(poly(text, "").ok().says("16-bit CRC").says(crc).json()["polynomial"], read);
        assert_eq!(poly(text, "--poly-format hex").ok().stderr, "");
    }
    Sandbox::new().mlca("synth --poly 0x11B").refused("not maximal").says("--poly-format koopman");
    assert_eq!(poly("0x11D", "").ok().stderr, "");
}

#[test]
fn delays_names_and_padded_tables_are_read() {
    for text in ["1 + z^-2 + z^-5", "1 + z^{−2} + z^(−5)", "1 + z⁻² + z⁻⁵", "z**-5 + z**-2 + z^0"]
    {
        assert_eq!(
            poly(text, "").ok().says("delays were read as powers").json()["polynomial"],
            "x^5+x^2+1"
        );
    }
    poly("z^5 + z^-2 + 1", "").refused("mix powers and delays");
    assert_eq!([read("PRBS7", ""), read("prbs-31", "")], ["x^7+x^6+1", "x^31+x^28+1"]);
    for degree in [9, 11, 13, 15, 23, 29] {
        let found = poly(&format!("PRBS{degree}"), "").ok().json();
        assert_eq!(json!([found["degree"], found["primitive"]]), json!([degree, "yes"]));
    }
    assert_eq!(read("168'hB8", "--poly-format koopman"), "x^8+x^6+x^5+x^4+1");
}

/// The expected values come from stepping every state of the LFSR.
#[test]
fn every_small_polynomial_has_the_order_and_the_cycles_of_its_lfsr() {
    let (sandbox, mut unrealized) = (Sandbox::new(), 0);
    for p in (0b101..128u32).step_by(2) {
        let (degree, mut states) = (p.ilog2(), std::collections::BTreeMap::<usize, usize>::new());
        let step =
            |state: &u32| Some((state << 1) ^ if state >> (degree - 1) == 1 { p } else { 0 });
        let period = |first| {
            1 + std::iter::successors(step(&first), step).take_while(|&it| it != first).count()
        };
        (0..1 << degree).for_each(|state| *states.entry(period(state)).or_default() += 1);
        let cycle = |(length, states): (&usize, &usize)| json!({"length": length.to_string(), "count": (states / length).to_string()});
        let found = sandbox.json(&format!("analyze --poly {p} --poly-format decimal"));
        assert_eq!(found["cycles"], json!(Vec::from_iter(states.iter().map(cycle))), "{p}");
        assert_eq!(
            sandbox.json(&format!("poly {p} --poly-format decimal"))["order"],
            period(1).to_string()
        );
        unrealized += usize::from(found["rules"].is_null());
    }
    assert!(unrealized > 0);
    sandbox.mlca("analyze --poly 5,4").ok().prints("1 of length 21");
}

#[test]
fn rules_are_read_in_each_format() {
    let sandbox = Sandbox::new();
    for rules in [
        "R90-R150-R90-R150",
        "\"Rule 90 & Rule 150 & Rule 90 & Rule 150\"",
        "\"R = <90, 150, 90, 150>.\"",
        "0xA --width 4 --rules-format mask",
        "4'b1010 --rules-format mask",
        "1,3 --width 4 --rules-format positions",
    ] {
        assert_eq!(
            sandbox.json(&format!("synth --rules {rules}"))["rules"],
            json!([90, 150, 90, 150]),
            "{rules}"
        );
    }
    sandbox.write("u.toml", "version = 1\nrules = 30\nrules_format = \"uniform\"\nwidth = 16");
    assert_eq!(sandbox.json("analyze u.toml")["rules"], json!(vec![30; 16]));
    assert_eq!(sandbox.json("analyze u.toml --width 3")["rules"], json!([30, 30, 30]));
    let ones = sandbox.mlca("analyze --rules 0,1,0,1 --json").ok().says("as in `0101`").json();
    assert_eq!(ones["rules"], json!([0, 1, 0, 1]));
    for (rules, words) in [
        ("0xA", "--rules-format mask"),
        ("1,3 --width 4", "--rules-format"),
        ("0xA --rules-format mask", "add --width"),
        ("0x1A --width 4 --rules-format mask", "5 bits"),
        ("1010 --width 12 --rules-format mask", "binary, decimal or hex"),
        ("2,4 --width 4 --rules-format positions", "counts from 1"),
        ("30,90 --width 4 --rules-format uniform", "one rule"),
        ("30 --width 99999999999 --rules-format uniform", "limit"),
        ("1 --width 4 --field 3 --rules-format uniform", "--rules-format"),
    ] {
        sandbox.mlca(&format!("analyze --rules {rules}")).refused(words);
    }
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn the_rows_of_the_minimal_cost_table_are_read_as_written() {
    let sandbox = Sandbox::new();
    for row in &reference_rows("min-cost-rules.txt")[1..] {
        let (width, cells) = row.split_once(' ').unwrap();
        let found = sandbox
            .json(&format!("synth --rules \"{cells}\" --width {width} --rules-format positions"));
        assert_eq!(found["maximal"], "yes", "{row}");
    }
}
