//! `grade --atpg`.

use serde_json::json;

use crate::common::{Sandbox, reference_path, reference_rows, resistant_bench, run};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", resistant_bench(24, true));
    sandbox
}

#[test]
fn the_written_tests_detect_what_the_report_says_however_their_dont_cares_are_filled() {
    let sandbox = sandbox();
    let found =
        sandbox.json("grade c.bench --atpg --patterns 0 --write-patterns new/p --write-cubes x");
    assert_eq!(
        json!([found["redundant_faults"], found["aborted"], found["test_coverage"]]),
        json!([["r stuck at 0", "a1->r stuck at 1", "a2->r stuck at 1"], 0, 100.0])
    );
    let cubes = sandbox.read("x");
    assert!(cubes.contains('X') && found["care_bits"] == cubes.matches(['0', '1']).count());
    sandbox.write("zeros", cubes.replace('X', "0"));
    sandbox.write("ones", cubes.replace('X', "1"));
    for file in ["new/p", "zeros", "ones"] {
        let replayed = sandbox.json(&format!("grade c.bench --pattern-file {file}"));
        assert_eq!(
            [&replayed["patterns"], &replayed["undetected"]],
            [&found["patterns"], &found["undetected"]]
        );
    }
}

#[test]
fn tests_are_generated_only_for_what_the_other_patterns_miss() {
    let sandbox = sandbox();
    sandbox.write("first", three_patterns());
    let alone = sandbox.json("grade c.bench --pattern-file first");
    let found = sandbox
        .json("grade c.bench --pattern-file first --atpg --write-patterns rest --curve c.csv");
    assert_eq!(
        [&found["initial_patterns"], &found["initial_detected"]],
        [&json!(3), &alone["detected"]]
    );
    sandbox.write("both", three_patterns() + &sandbox.read("rest"));
    assert_eq!(
        sandbox.json("grade c.bench --pattern-file both")["undetected"],
        found["redundant_faults"]
    );
    let end = format!("atpg,{},{},", 3 + found["patterns"].as_u64().unwrap(), found["detected"]);
    assert!(sandbox.read("c.csv").contains(&end));
    sandbox.mlca("grade c.bench --atpg --undetected").ok().prints("r stuck at 0, redundant");
}

fn three_patterns() -> String {
    String::from_iter(["00", "11", "01"].map(|pair| pair.repeat(24) + "\n"))
}

#[test]
fn a_spent_budget_aborts_faults_and_exits_with_3() {
    let sandbox = sandbox();
    let found = sandbox
        .mlca("grade c.bench --random 1 --atpg --budget 0.001 --patterns 3000000 --json")
        .exits(3)
        .says("budget")
        .json();
    assert!(
        found["redundant"] == 0
            && found["aborted"] == found["undetected"].as_array().unwrap().len()
    );
}

#[test]
fn each_least_coverage_is_judged_on_its_own_faults() {
    let sandbox = sandbox();
    sandbox.mlca("grade c.bench --atpg --min-test-coverage 100").ok();
    sandbox.mlca("grade c.bench --atpg --min-coverage 100").exits(1);
    sandbox.mlca("grade c.bench --min-test-coverage 100").refused("add --atpg");
}

#[test]
fn no_file_of_the_users_is_lost() {
    let sandbox = sandbox();
    sandbox.write("first", three_patterns());
    sandbox.mlca("grade c.bench --atpg --write-patterns c.bench").refused("in the way");
    sandbox
        .mlca("grade c.bench --atpg --pattern-file first --write-cubes ./first")
        .refused("named twice");
    sandbox.mlca("grade c.bench --atpg --write-patterns p --write-cubes p").refused("named twice");
    sandbox.mlca("grade c.bench --atpg --budget 0").refused("positive");
    assert_eq!(sandbox.list(""), ["c.bench", "first"]);
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn redundant_counts_equal_the_reference_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    for row in reference_rows("iscas/counts.txt") {
        let fields: Vec<_> = row.split(' ').collect();
        let circuit = reference_path(&format!("iscas/{}.bench", fields[0]));
        let [(found, tests), (_, again)] = ["1", "5"].map(|threads| {
            let flags = "--atpg --patterns 0 --write-patterns p --json";
            let mut command = sandbox.command(&format!("grade \"{}\" {flags}", circuit.display()));
            (run(command.env("RAYON_NUM_THREADS", threads)).ok().json(), sandbox.read("p"))
        });
        assert!(
            found["redundant"] == fields[5].parse::<u64>().unwrap()
                && found["test_coverage"] == 100.0,
            "{row}"
        );
        let most = [("c2670", 88), ("c7552", 146), ("s15850", 190), ("s38417", 136)];
        assert!(
            most.iter().all(|&(name, most)| name != fields[0] || tests.lines().count() <= most),
            "{row}"
        );
        assert!(tests == again, "{row}");
    }
}
