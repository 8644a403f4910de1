//! `search` and `phase`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::common::{ROOT, Sandbox, all_ones, reference_path, run};

/// The survey's tables of the widths that each procedure passes. A star is a false positive.
const CA_90: &str = "\
    2 3 5 6 9 11 14 18* 23 26 29 30 33 35 39 41 50* 51 53 65 69 74 81 83 86 89 90 95 98* 99* 105 \
    113 119 131 134* 135 146 155 158 173 174* 179 183 186* 189 191 194* 209 210 221 230 231 233 \
    239 243 245 251 254 261 270* 273 278* 281 293 299 303 306 309 323 326 329 330 338* 350* 354* \
    359 371 375 378* 386 393* 398 410* 411 413 414* 419 426 429 431 438* 441 443 453 470 473 483 \
    491 495 509 515 519 530 531 543 545 554 558 561 575 585 593 606* 611 614* 615 618 629 638 \
    639 641 645* 650* 651 653 659 683 686* 690* 713 719 723 725 726 741* 743 746 749 755 761 765 \
    771 774 779 783* 785 791 803* 809 810 818 831 833 834 846 866 870 873 879 891 893 911 923 \
    930* 933 935 938 939 950* 953 965 974* 975 986* 989 993 998 1013 1014* 1019 1026* 1031 1034* \
    1041 1043 1049 1055 1065 1070 1103 1106* 1110* 1118 1119 1121 1133 1134* 1146 1154 1155 1166 \
    1169 1178* 1185 1194";
const CA_150: &str = "\
    2 3 5 9 11 14 23 26 29 35 39 41 50* 53 65 69 74 81 83 86 89 95 98* 99* 105 113 119 131 134* \
    146 155 158 173 179 189 191 194* 209 221 230 231 233 239 243 251 254 278* 281 293 299 303 \
    323 326 329 338* 350* 359 371 375 386 398 410* 411 413 419 429 431 443 453 470 473 491 509 \
    515 519 530 531 543 554 561 575 593 614* 615 629 638 639 641 645* 650* 653 659 683 686* 713 \
    719 723 725 741* 743 746 749 761 779 783* 785 803* 809 818 831 833 866 873 893 911 923 950* \
    953 965 974* 975 986* 989 993 998 1013 1019 1031 1034* 1041 1043 1049 1070 1103 1106* 1118 \
    1119 1121 1133 1154 1155 1166 1169 1178* 1185";

fn check_strategy_tables(last: usize, flags: &str) {
    let rows = Sandbox::new()
        .mlca(&format!("search strategy --widths 2..{last} --json {flags}"))
        .ok()
        .json_lines();
    for (rule, table) in [(90, CA_90), (150, CA_150)] {
        let passed = rows.iter().filter(|row| row[format!("procedure_{rule}")] == true);
        let mark = |row: &Value| match row[format!("maximal_{rule}")].as_str() {
            Some("yes") => row["width"].to_string(),
            Some("no") => format!("{}*", row["width"]),
            _ => format!("{}?", row["width"]),
        };
        let expected = table
            .split(' ')
            .filter(|entry| entry.trim_end_matches('*').parse::<usize>().unwrap() <= last);
        assert_eq!(Vec::from_iter(passed.map(mark)), Vec::from_iter(expected));
    }
    let primes: Vec<_> = rows.iter().filter(|row| row["sophie_germain"] == true).collect();
    assert!(
        primes.len() > 30
            && primes.iter().all(|row| row["maximal_90"] == "yes" && row["maximal_150"] == "yes")
    );
    let strategies = |width: usize| {
        [1, 2, 3].map(|number| rows[width - 2][format!("strategy_{number}")] == true)
    };
    assert_eq!(
        [11, 14, 33].map(strategies),
        [[true; 3], [false, false, true], [true, false, false]]
    );
}

#[test]
fn the_strategy_tables_are_reproduced_with_their_stars() {
    check_strategy_tables(928, "");
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn the_strategy_tables_are_reproduced_to_their_ends() {
    check_strategy_tables(
        1194,
        &format!("--factors \"{}\"", reference_path("factors-extra.txt").display()),
    );
}

#[test]
fn the_p_configurations_are_the_surveys() {
    let sandbox = Sandbox::new();
    let hops = |rules: &str| {
        let listed = sandbox.json(&format!("analyze --rules {rules} --p-configurations"))["p_configurations"].clone();
        Vec::from_iter(
            listed
                .as_array()
                .unwrap()
                .iter()
                .map(|hop| ["from", "to", "log2_steps"].map(|key| hop[key].as_u64().unwrap())),
        )
    };
    assert_eq!(hops("1000"), [[0, 1, 0], [1, 3, 1], [3, 0, 2]]);
    assert_eq!(hops("01111"), [[4, 3, 0], [3, 0, 3], [0, 2, 1], [2, 1, 4], [1, 4, 2]]);
    assert_eq!(hops("011111"), [[5, 4, 0], [4, 1, 4], [1, 5, 2]]);
    sandbox.mlca("analyze --rules 0101 --p-configurations").refused("CA(90')");
}

#[test]
fn search_all_finds_eulers_count_in_one_order_on_any_threads_and_shards() {
    let sandbox = Sandbox::new();
    // phi(2^16 - 1) is 32768.
    let whole = sandbox.mlca("search all --width 16").ok().stdout;
    assert_eq!(whole.lines().count(), 2 * 32768 / 16);
    assert!(whole.lines().is_sorted());
    assert_eq!(
        run(sandbox.command("search all --width 16").env("RAYON_NUM_THREADS", "5")).ok().stdout,
        whole
    );
    for first in [0, 1] {
        let shards: String = (first..first + 3)
            .map(|i| sandbox.mlca(&format!("search all --width 16 --shard {i}/3")).ok().stdout)
            .collect();
        assert_eq!(
            (shards.len(), BTreeSet::from_iter(shards.lines())),
            (whole.len(), whole.lines().collect())
        );
    }
    let csv = sandbox.mlca("search all --width 2 --format csv").ok().stdout;
    assert!(csv.starts_with(
        "width,polynomial,rules,rule_string,maximal,period\n2,x^2+x+1,90 150,01,yes,3\n"
    ));
    sandbox.mlca("search all --poly 0x11B").ok().says("2 realizations");
}

#[test]
fn the_census_has_the_surveys_counts() {
    let sandbox = Sandbox::new();
    let table = |flags: &str| sandbox.mlca(&format!("search all {flags} --json")).ok().json_lines();
    let total =
        |rows: &[Value], key: &str| rows.iter().map(|row| row[key].as_u64().unwrap()).sum::<u64>();
    let weights = table("--width 15 --census weights");
    assert_eq!(
        [&weights[5]["irreducible"], &weights[10]["irreducible"], &weights[5]["automata"]],
        [388, 388, 3003]
    );
    // There are 2182 irreducible and 1800 primitive polynomials of degree 15.
    assert_eq!(
        [total(&weights, "irreducible"), total(&weights, "primitive")],
        [2 * 2182, 2 * 1800]
    );
    let pairs = table("--width 15 --census conjugates");
    assert_eq!(
        [total(&pairs, "pairs"), 2 * total(&pairs, "both_maximal") + total(&pairs, "one_maximal")],
        [2182, 3600]
    );
    // Of 0101, 0110, 1001 and 1010, the two that are not palindromes are maximal.
    let expected = json!({"left_width": 2, "maximal_parts": 2, "automata": 4, "reducible": 2, "irreducible": 2, "primitive": 2});
    assert_eq!(table("--width 4 --census concatenations"), [expected]);
}

#[test]
fn primitive_polynomials_come_by_weight_at_random_or_all() {
    let sandbox = Sandbox::new();
    let found = |flags: &str| sandbox.mlca(&format!("search primitive {flags}")).ok().stdout;
    assert_eq!(found("--degree 89"), "x^89+x^38+1\n");
    assert_eq!(found("--degree 8 --poly-format koopman --count 3"), "0x8E\n0x95\n0x96\n");
    let (all, shuffled) = (found("--degree 8 --all"), found("--degree 8 --random 5 --count 99"));
    assert_eq!((all.lines().count(), shuffled.lines().count()), (16, 16));
    assert!(all != shuffled && BTreeSet::from_iter(all.lines()) == shuffled.lines().collect());
    assert_ne!(found("--degree 100 --random 1"), found("--degree 100 --random 2"));
}

#[test]
fn a_spent_budget_or_missing_factors_exit_with_3() {
    let sandbox = Sandbox::new();
    for search in [
        "all --width 50",
        "all --width 40 --census",
        "nonlinear --width 30",
        "min-cost --widths 3000..4096",
        "primitive --degree 132049",
    ] {
        sandbox
            .mlca(&format!("search {search} --budget 0.05"))
            .exits(3)
            .says("more results may exist");
    }
    let rows =
        sandbox.mlca("search min-cost --widths 928..930 --json").exits(3).says("929").json_lines();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["maximal"])), ["yes", "unknown", "yes"]);
    sandbox.mlca("search nonlinear --width 4 --count 1000").exits(3).says("others may exist");
}

#[test]
fn the_non_linear_catalogue_is_walked_and_the_search_finds_its_rows() {
    let sandbox = Sandbox::new();
    let catalogue =
        std::fs::read_to_string(format!("{ROOT}/crates/generator/data/nonlinear.txt")).unwrap();
    let rows: Vec<_> = catalogue.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(rows.len() >= 21);
    for (width, rules) in (4..).zip(rows) {
        let found = sandbox.json(&format!("analyze --rules {rules} --walk"));
        assert_eq!(
            (&found["class"], &found["walked"]),
            (&json!("nonlinear"), &json!(all_ones(width)))
        );
        assert!(
            width > 15
                || sandbox.mlca(&format!("search nonlinear --width {width}")).ok().stdout.trim()
                    == rules
        );
    }
}

#[test]
fn phase_gives_delays_or_a_bound_and_refuses_other_automata() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.json("phase --rules 150,150,90,150")["delays"],
        json!(["0", "3", "13", "10"])
    );
    assert_eq!(
        sandbox.json("phase --rules 150,150,90,150 --pivot 1")["delays"],
        json!(["12", "0", "10", "7"])
    );
    // An end cell of rule 90 copies its neighbour.
    let wide = sandbox.json("phase --width 256");
    assert_eq!(
        (&wide["delays"], &wide["closest"]),
        (&Value::Null, &json!({"cells": [254, 255], "clocks": "1"}))
    );
    let is_spread = |found: &Value| {
        found["closest"].is_null() && found["separation_at_least"].as_str().unwrap().len() > 7
    };
    assert!((130..140).any(|width| is_spread(&sandbox.json(&format!("phase --width {width}")))));
    sandbox.mlca("phase --poly 0x11B").refused("not primitive");
    sandbox.mlca("phase --width 8 --inject 3").refused("linear and complemented");
    sandbox.mlca("gen --width 8 --channels 16 --separation 16 --name a").refused("do not fit");
    sandbox
        .mlca("gen --rules 150,150,90,150 --taps (0),(1) --separation 4 --name a")
        .refused("only 3 clocks apart");
}

#[test]
fn the_automata_of_a_wide_polynomial_are_solved_for_and_not_enumerated() {
    let sandbox = Sandbox::new();
    for taps in ["32,22,2,1", "63,1", "127,1"] {
        let rows = sandbox.mlca(&format!("search all --poly {taps} --budget 20 --json")).ok();
        let found = Vec::from_iter(rows.json_lines().iter().map(|row| row["rules"].clone()));
        let synthesized =
            |flag| sandbox.json(&format!("synth --poly {taps} {flag}"))["rules"].clone();
        assert_eq!(found, ["", "--mirror"].map(synthesized));
    }
    // An odd number of rule-90 cells, 2^k - 1, has the polynomial x^n.
    sandbox.mlca("search all --poly x^63 --budget 20").ok().prints(&"0".repeat(63));
    sandbox.mlca("search all --poly x^2+x").ok().says("0 realizations");
}
