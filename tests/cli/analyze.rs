//! `analyze`, and how modifiers combine.

use serde_json::{Value, json};

use crate::common::{Sandbox, all_ones};

fn cycles(pairs: &[(u64, u64)]) -> Value {
    pairs
        .iter()
        .map(|(length, count)| json!({"length": length.to_string(), "count": count.to_string()}))
        .collect()
}

#[test]
fn a_maximal_automaton_has_every_key() {
    let found = Sandbox::new().json("analyze --rules 165,105,90,150 --matrix");
    let expected = json!({
        "width": 4, "polynomial": "x^4+x+1", "maximal": "yes", "period": "15", "class": "complemented",
        "reversible": true, "cycles": cycles(&[(1, 1), (15, 1)]), "lockup_state": "0x1",
        "fixed_point_count": "1", "mirror": [150, 90, 105, 165], "conjugate": [105, 165, 150, 90],
        "matrix": ["0100", "1110", "0101", "0011"], "inversion": "1100", "cost": 8,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key}");
    }
}

#[test]
fn the_cost_is_the_surveys() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("analyze --rules 150,90,150,150,90")["cost"], 11);
    assert_eq!(sandbox.json("analyze --rules 150,90,90,90,90")["cost"], 9);
}

#[test]
fn any_verdict_exits_with_0() {
    let sandbox = Sandbox::new();
    let imprimitive = sandbox.json("analyze --poly 0x11B --walk");
    assert_eq!(
        (&imprimitive["cycles"], &imprimitive["walked"]),
        (&cycles(&[(1, 1), (51, 5)]), &json!("51"))
    );
    // A rotation of six cells: the binary necklaces.
    let rotation = sandbox.json("analyze --rules 170,170,170,170,170,170 --boundary periodic");
    assert_eq!(rotation["cycles"], cycles(&[(1, 2), (2, 1), (3, 2), (6, 9)]));
    assert_eq!(sandbox.json("analyze --rules 204,204,204")["fixed_point_count"], "8");
    // Rule 30 on a ring of 11 cells has a longest cycle of 154 (OEIS A334497).
    let rule_30 = sandbox
        .json(&format!("analyze --rules {} --boundary periodic --walk", ["30"; 11].join(",")));
    assert_eq!(
        (&rule_30["cycle_summary"]["longest"], &rule_30["reversible"]),
        (&json!("154"), &json!(false))
    );
}

#[test]
fn wide_non_linear_rules_are_counted_but_not_enumerated() {
    let sandbox = Sandbox::new();
    // Rule 76 clears the middle of 111, so its fixed points are counted by tribonacci numbers.
    let count = (0..100).fold([1u128, 2, 4], |[a, b, c], _| [b, c, a + b + c])[0];
    let found = sandbox.json(&format!("analyze --rules {}", ["76"; 100].join(",")));
    assert_eq!(
        (&found["fixed_point_count"], &found["cycles"]),
        (&json!(count.to_string()), &Value::Null)
    );

    let rules = sandbox.json("synth --width 40")["rules"].clone();
    let verdicts =
        (1..39).flat_map(|cell| [30, 86, 154, 210].map(|rule| (cell, rule))).map(|(cell, rule)| {
            let mut rules = rules.clone();
            rules[cell] = json!(rule);
            (sandbox.json(&format!("analyze --rules {rules}"))["maximal"].clone(), rules)
        });
    let (verdict, rules) = verdicts.into_iter().find(|(verdict, _)| verdict != "no").unwrap();
    assert_eq!(verdict, "unknown");
    sandbox.mlca(&format!("gen --name a --rules {rules}")).exits(3).says("only enumerated to 30");
    sandbox.mlca(&format!("run --rules {rules} --skip 2^50")).exits(3).says("no jump-ahead");
}

#[test]
fn injection_reports_neighbourhoods_and_degrees() {
    let found = Sandbox::new().json("analyze --rules 150,150,150,150,90 --inject 2=x0&x4 --walk");
    assert_eq!((&found["class"], &found["walked"]), (&json!("nonlinear"), &json!("31")));
    assert_eq!(found["cells"][0], json!({"neighbourhood": [0, 1], "degree": 1}));
    assert_eq!(found["cells"][1], json!({"neighbourhood": [0, 1, 2, 4], "degree": 2}));
}

#[test]
fn a_complete_automaton_visits_every_state() {
    let sandbox = Sandbox::new();
    for flags in ["", "--complement 2 --inject 4 --boundary intermediate"] {
        let printed = sandbox
            .mlca(&format!("run --width 8 --complete --seed 0 --steps 257 {flags}"))
            .ok()
            .stdout;
        let states: Vec<_> = printed.lines().collect();
        assert_eq!(
            (std::collections::BTreeSet::from_iter(&states).len(), states[256]),
            (256, "0x00")
        );
    }
    let wide = sandbox.json("analyze --width 96 --complete");
    assert_eq!(
        (&wide["period"], &wide["lockup_state"]),
        (&json!((1u128 << 96).to_string()), &Value::Null)
    );
    let skipped =
        sandbox.json(&format!("run --width 96 --complete --steps 3 --skip {}", all_ones(96)));
    assert_eq!(
        skipped["states"].as_array().unwrap()[1..],
        [format!("{:#026x}", 1), format!("{:#026x}", 0)]
    );
}

#[test]
fn modifiers_that_do_not_combine_are_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    for (flags, words) in [
        ("--width 8 --complete --recover", "no lock-up state"),
        ("--poly 0x11B --complete --allow-non-maximal", "--complete needs a maximal automaton"),
        ("--width 8 --programmable --boundary intermediate", "90 and 150"),
        ("--width 8 --programmable --recover --complement 1", "each mask has another"),
        ("--rules 10101 --recover --allow-non-maximal", "exactly one lock-up state"),
        ("--width 2 --boundary intermediate", "3 cells or more"),
        ("--width 8 --inject 3=x3&x4", "not be invertible"),
        ("--width 8 --inject 3=x1^x5", "is linear"),
        ("--width 8 --inject 3=x1&x5|x1", "is linear"),
    ] {
        sandbox.mlca(&format!("gen --name a {flags}")).refused(words);
    }
}
