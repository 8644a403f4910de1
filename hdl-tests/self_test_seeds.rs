//! `bist --reseed` as hardware.

use serde_json::{Value, json};

use crate::common::{ROOT, Sandbox, resistant_bench};
use crate::flows::{LIBERTY, number};
use crate::self_test_designs::{cell_models, package_folder, tested};

fn seeded_faults(report: &Value) -> usize {
    report["checks"]["seeded faults"].as_str().unwrap().split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn every_fault_does_as_predicted_with_each_kind_of_store_and_schedule() {
    let sandbox = Sandbox::new();
    for (is_sequential, flags) in [
        (false, "--patterns 0 --patterns-per-seed 2 --seed-memory"),
        (false, "--patterns 5 --width 60 --complement 2"),
        (true, "--patterns 64 --chains 7 --patterns-per-seed 2"),
        (true, "--patterns 3 --seed-memory --isolate"),
    ] {
        sandbox.write("c.bench", resistant_bench(16, is_sequential));
        let report = tested(&sandbox, &format!("c.bench --reseed --faults 999 {flags}"), "");
        assert!(report["test_coverage"] == 100.0 && seeded_faults(&report) > 20, "{report}");
        sandbox.tool("verilator --lint-only -Wall test.v").silent();
    }
    sandbox.mlca("verify test_generator.toml --rtl test.v").ok().prints("proved");
}

#[test]
fn the_store_maps_to_standard_cells_and_has_an_area() {
    let sandbox = Sandbox::new();
    let arguments = format!(
        "\"{ROOT}/examples/bist/timer.v\" --liberty {LIBERTY} --patterns 50 --reseed --reset-after"
    );
    let report = tested(&sandbox, &arguments, &cell_models());
    assert!(report["test_coverage"] == 100.0 && seeded_faults(&report) > 0, "{report}");
    assert!(
        number(&report, "rom_area") > 0.0 && report["rom_area"] == report["area"]["parts"]["seeds"]
    );
    let report = tested(&sandbox, &format!("{arguments} --seed-memory"), &cell_models());
    assert_eq!(json!([report["rom_area"], report["area"]["parts"]["seeds"]]), json!([null, null]));
}

#[test]
fn a_wrong_seed_or_a_wrong_schedule_fails() {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", resistant_bench(16, true));
    let make = |flags: &str| {
        sandbox
            .mlca(&format!("bist c.bench --patterns 20 --reseed --name test --force {flags}"))
            .ok()
    };
    for (from, to) in
        [("'d2: seed <= ", "'d2: seed <= 8'h10 ^ "), ("has_seed && !in_shift", "has_seed")]
    {
        make("");
        sandbox.mlca("verify test.toml").ok().prints("only by a stored seed");
        sandbox.edit("test.v", from, to);
        sandbox.mlca("verify test.toml").exits(1).says("the good circuit gives the signature");
    }
    make("--seed-memory");
    sandbox.mlca("verify test.toml").ok().prints("test_seeds.hex");
    sandbox.edit("test_seeds.hex", "notice.\n", "notice.\nff\n");
    sandbox.mlca("verify test.toml").exits(1).says("differs from the seeds");
}

#[test]
fn serv_reaches_full_test_coverage() {
    reaches_full_test_coverage("serv", "rtl/serv_top.v", "serv_top");
}

#[test]
#[ignore = "takes minutes; `make designs` runs it"]
fn long_picorv32_does_too() {
    reaches_full_test_coverage("picorv32", "picorv32.v", "picorv32");
}

fn reaches_full_test_coverage(package: &str, file: &str, top: &str) {
    let sandbox = Sandbox::plain();
    let folder = package_folder(&sandbox, package);
    let flags = "--patterns 1000 --reseed --name test --verify --min-test-coverage 99.9";
    let report =
        sandbox.json(&format!("bist \"{folder}/{file}\" --top {top} --liberty {LIBERTY} {flags}"));
    assert!(seeded_faults(&report) > 0 && report["aborted"] == 0, "{report}");
}

/// Icarus gave this signature from the wrapper, with the library's own models.
#[test]
fn a_released_spec_keeps_the_meaning_of_every_key() {
    let sandbox = Sandbox::new();
    sandbox.tool(&format!("cp -r \"{ROOT}/tests/version-1-self-test/.\" .")).ok();
    sandbox.tool(&format!("cp {LIBERTY} cells.lib")).ok();
    let keys = || sandbox.read("keyed.toml").parse::<toml::Table>().unwrap();
    let released = keys();
    assert_eq!(sandbox.json("bist keyed.toml --verify --faults 4")["signature"], "0x672e");
    assert_eq!(keys(), released);
    let wrapper = sandbox.read("keyed.v");
    assert!(["seed_address", "[11:0] a"].iter().all(|text| wrapper.contains(text)));
}
