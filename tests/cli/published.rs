//! Other people's published tables, read from `MLCA_REFERENCE_DIR`.

use crate::common::{Sandbox, reference_path, reference_rows};

fn polynomial(exponents: &str) -> String {
    let term = |exponent: &str| match exponent {
        "0" => "1".to_owned(),
        "1" => "x".to_owned(),
        _ => format!("x^{exponent}"),
    };
    exponents.split(' ').map(term).collect::<Vec<_>>().join("+")
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn polynomial_tables_are_read_judged_and_synthesized() {
    let sandbox = Sandbox::new();
    for (table, format) in [
        ("taps-xapp052.txt", ""),
        ("mersenne-trinomials.txt", ""),
        ("hex-koopman.txt", "--poly-format koopman"),
        ("hex-prbs.txt", "--poly-format normal"),
    ] {
        for row in reference_rows(table) {
            let [notation, exponents, verdict] = row.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{row}")
            };
            let ran = sandbox.mlca(&format!(
                "synth --json --poly {} {format}",
                notation.rsplit(':').next().unwrap()
            ));
            if verdict == "primitive" {
                let found = ran.ok().json();
                assert_eq!(
                    (&found["polynomial"], &found["maximal"]),
                    (&polynomial(exponents).into(), &"yes".into())
                );
            } else {
                ran.refused(verdict);
            }
        }
    }
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn synthesis_gives_cattell_and_muzios_pairs() {
    let sandbox = Sandbox::new();
    for row in reference_rows("synthesis-pairs.txt") {
        let (exponents, rules) = row.split_once('\t').unwrap();
        let expected = rules.to_owned().min(rules.chars().rev().collect());
        assert_eq!(sandbox.json(&format!("synth --poly \"{exponents}\""))["rule_string"], expected);
    }
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn minimal_cost_equals_cattell_and_zhangs_table() {
    let sandbox = Sandbox::new();
    for row in &reference_rows("min-cost-rules.txt")[1..] {
        let numbers: Vec<usize> =
            row.split_whitespace().map(|number| number.parse().unwrap()).collect();
        let found = sandbox.json(&format!("synth --min-cost --width {}", numbers[0]));
        let cells: Vec<_> = found["rule_string"]
            .as_str()
            .unwrap()
            .match_indices('1')
            .map(|(cell, _)| cell)
            .collect();
        assert_eq!(cells, numbers[1..], "{row}");
    }
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn the_extra_factors_pass_their_check_and_unlock_a_width() {
    let sandbox = Sandbox::new();
    sandbox.mlca("synth --width 929").exits(3);
    let factors = reference_path("factors-extra.txt");
    assert_eq!(
        sandbox.json(&format!("synth --width 929 --factors \"{}\"", factors.display()))["maximal"],
        "yes"
    );
}
