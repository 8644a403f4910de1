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
    let table: Vec<_> = reference_rows("min-cost-rules.txt")[1..]
        .iter()
        .map(|row| row.trim_end().to_owned())
        .collect();
    assert_eq!(
        Vec::from_iter(sandbox.mlca("search min-cost --widths 2..500").ok().stdout.lines()),
        table
    );
    for row in table.iter().step_by(25) {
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
fn fault_counts_equal_those_of_two_other_simulators() {
    let sandbox = Sandbox::new();
    for row in reference_rows("iscas/counts.txt") {
        let fields: Vec<_> = row.split(' ').collect();
        let circuit = reference_path(&format!("iscas/{}.bench", fields[0]));
        let found =
            sandbox.json(&format!("grade \"{}\" --random 1 --patterns 10000", circuit.display()));
        for (key, column) in [
            ("inputs", 1),
            ("outputs", 2),
            ("uncollapsed_faults", 3),
            ("faults", 4),
            ("detected", 6),
        ] {
            assert_eq!(found[key].to_string(), fields[column], "{key} of {row}");
        }
    }
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn the_self_test_reaches_its_coverage_on_c880_and_s5378() {
    let sandbox = Sandbox::new();
    for (name, least) in [("c880", 99.0), ("s5378", 97.0)] {
        let circuit = reference_path(&format!("iscas/{name}.bench"));
        let found =
            sandbox.json(&format!("bist \"{}\" --patterns 10000 --name test", circuit.display()));
        assert!(found["coverage"].as_f64().unwrap() >= least, "{}", found["coverage"]);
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
