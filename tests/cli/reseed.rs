//! `bist --reseed` on `.bench` files. `hdl-tests` runs the hardware.

use serde_json::{Value, json};

use crate::common::{ROOT, Sandbox, reference_path, reference_rows, resistant_bench, run};

const RESEED: &str = "bist c.bench --patterns 200 --reseed --name t";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", resistant_bench(24, true));
    sandbox
}

fn count(report: &Value, key: &str) -> u64 {
    report[key].as_u64().unwrap()
}

#[test]
fn the_seeds_leave_only_the_redundant_faults_and_the_curve_shows_their_cost() {
    let sandbox = sandbox();
    let found =
        sandbox.json(&format!("{RESEED} --curve c.csv --curve c.svg --min-test-coverage 100"));
    assert_eq!(
        found["undetected"],
        json!(["r stuck at 0", "a1->r stuck at 1", "a2->r stuck at 1"])
    );
    assert!(count(&found, "random_detected") + 40 < count(&found, "detected"));
    let seeds = count(&found, "seeds");
    assert_eq!(json!([found["rom_bits"], found["patterns"]]), json!([8 * seeds, 200 + 8 * seeds]));
    assert_eq!(sandbox.read("t.v").matches("seed <= 8'h").count() as u64, seeds + 1);
    let last = ["patterns", "detected", "coverage", "clocks", "rom_bits"]
        .map(|key| found[key].to_string());
    assert!(sandbox.read("c.csv").ends_with(&format!("seeds,{}\n", last.join(","))));
    assert!(sandbox.read("c.svg").contains(">stored bits<"));
}

#[test]
fn more_stored_bits_detect_more_and_a_limit_is_kept() {
    let sandbox = sandbox();
    let detected = [0, 100, 300, 100_000].map(|limit| {
        let found = sandbox.json(&format!("{RESEED} --max-rom-bits {limit}"));
        assert!(count(&found, "rom_bits") <= limit && found["aborted"] == 0);
        assert_eq!(
            count(&found, "missed") + count(&found, "detected") + 3,
            count(&found, "faults")
        );
        count(&found, "detected")
    });
    assert!(detected.is_sorted_by(|a, b| a < b), "{detected:?}");
    sandbox
        .mlca(&format!("{RESEED} --max-rom-bits 100 --min-test-coverage 99"))
        .exits(1)
        .prints("--max-rom-bits");
}

#[test]
fn with_nothing_to_store_the_wrapper_is_the_plain_one() {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", resistant_bench(3, false));
    sandbox.mlca("bist c.bench --patterns 200 --name t -o plain").ok();
    let found = sandbox.json(RESEED);
    assert_eq!(json!([found["seeds"], found["test_coverage"]]), json!([0, 100.0]));
    assert_eq!(sandbox.read("t.v"), sandbox.read("plain/t.v"));
    sandbox.mlca("bist t.toml --check").ok();
}

#[test]
fn a_tiny_compactor_gets_seeds_for_the_faults_that_it_aliases() {
    let sandbox = sandbox();
    let found = sandbox.json(&format!("{RESEED} --signature-width 7"));
    assert_eq!(json!([found["aliased"], found["test_coverage"]]), json!([0, 100.0]));
}

#[test]
fn a_generator_that_is_too_narrow_misses_faults_and_says_so() {
    let sandbox = sandbox();
    let found = sandbox.json(&format!("{RESEED} --width 16"));
    assert!(
        found["generator_width"] == 16 && count(&found, "missed") > 0 && found["redundant"] == 3
    );
    sandbox.mlca(&format!("{RESEED} --width 7")).refused("7 cells");
    sandbox.mlca(&format!("{RESEED} --patterns-per-seed 3")).refused("power of two");
    sandbox.mlca("bist c.bench --reseed").refused("--name");
}

#[test]
fn a_spent_budget_still_gives_a_true_wrapper_and_exits_with_3() {
    let sandbox = sandbox();
    let found = sandbox
        .mlca("bist c.bench --reseed --name t --patterns 100000 --budget 0.001 --json")
        .exits(3)
        .json();
    assert!(found["redundant"] == 0 && count(&found, "aborted") > 3);
    assert_eq!(sandbox.json("bist t.toml --check")["detected"], found["detected"]);
}

#[test]
fn the_spec_makes_the_same_wrapper_again_and_takes_no_other_flags() {
    let sandbox = sandbox();
    let mut first = sandbox.json(&format!("{RESEED} --seed-memory --isolate -o first"));
    let mut again = sandbox.json("bist first/t.toml -o again");
    assert_eq!(sandbox.list("first"), sandbox.list("again"));
    for file in sandbox.list("first") {
        assert_eq!(sandbox.read(&format!("first/{file}")), sandbox.read(&format!("again/{file}")));
    }
    (first["files"], again["files"]) = (json!(0), json!(0));
    assert_eq!(first, again);
    sandbox.mlca(&format!("bist \"{}\" --check", sandbox.path("first/t.toml").display())).ok();
    sandbox.mlca("bist first/t.toml --patterns 5").refused("--patterns has no effect");
    sandbox.mlca("gen first/t.toml").refused("mlca bist SPEC");

    sandbox.edit("again/t.toml", "seeds = \"\"\"\n", "seeds = \"\"\"\n00");
    sandbox.mlca("bist again/t.toml").exits(1).says("was not made for");
    sandbox.edit("again/t.toml", "\n00", "\n0");
    sandbox.mlca("bist again/t.toml").refused("pairs of hex digits");
}

/// Icarus gave this signature from the wrapper.
#[test]
fn a_released_spec_keeps_its_seeds_and_signature() {
    let sandbox = Sandbox::new();
    let found =
        sandbox.json(&format!("bist \"{ROOT}/tests/version-1-self-test/frozen.toml\" -o ."));
    assert_eq!(json!([found["signature"], found["test_coverage"]]), json!(["0x08c724da", 100.0]));
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn every_detectable_iscas_fault_is_detected_within_the_stored_bits() {
    let sandbox = Sandbox::new();
    for row in reference_rows("iscas/counts.txt") {
        let fields: Vec<_> = row.split(' ').collect();
        let circuit = reference_path(&format!("iscas/{}.bench", fields[0]));
        let made = |threads: &str| {
            let mut command = sandbox
                .command(&format!("bist \"{}\" --reseed --name t --json", circuit.display()));
            run(command.env("RAYON_NUM_THREADS", threads)).ok().json()
        };
        let found = made("5");
        assert_eq!(found["redundant"].to_string(), fields[5]);
        assert_eq!(json!([found["test_coverage"], found["aliased"]]), json!([100.0, 0]), "{row}");
        let most = [("c2670", 1000), ("c7552", 2000), ("s15850", 3500), ("s38417", 9000)];
        assert!(
            most.iter().all(|&(name, most)| name != fields[0] || count(&found, "rom_bits") <= most),
            "{row}"
        );
        assert!(fields[0] == "s38417" || made("1") == found, "{row}");
    }
}
