//! Input past the limits, mangled input, and a file system that refuses.

use std::os::unix::process::CommandExt;
use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{ROOT, Ran, Sandbox, run, split};

/// Runs mlca under a shell's `ulimit`. A write past a size limit then fails as on a full disk.
fn limited(sandbox: &Sandbox, limit: &str, arguments: &str) -> Ran {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("trap '' XFSZ; ulimit {limit}; exec \"$@\""), "sh"]);
    command.arg(env!("CARGO_BIN_EXE_mlca")).args(split(arguments));
    run(command.current_dir(sandbox.path("")).env("RAYON_NUM_THREADS", "1"))
}

#[test]
fn input_past_each_limit_is_refused_in_little_memory() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge.toml")).unwrap().set_len(1 << 32).unwrap();
    std::fs::File::create(sandbox.path("huge.bench")).unwrap().set_len(1 << 32).unwrap();
    sandbox.write("long.toml", format!("version = 1\nrules = \"{}\"", "1".repeat(200_001)));
    sandbox.write("digits.txt", format!("2 1277 {}", "7".repeat(3001)));
    sandbox.write("not.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    let mut wrong = String::new();
    for (command, limit) in [
        ("poly x^200001+x+1", "200000"),
        ("poly x^99999999999999999999+1", "200000"),
        ("synth long.toml", "200000"),
        ("synth --width 4097", "4096"),
        ("synth --width 18446744073709551615", "4096"),
        ("gen --poly 9689,84 --name core", "4096"),
        ("synth huge.toml", "1 MiB"),
        ("synth --width 8 --factors huge.toml", "1 MiB"),
        ("synth --width 8 --factors digits.txt", "3000"),
        ("synth --field 257 --width 4", "251"),
        ("synth --field 3 --width 513", "512"),
        ("poly --field 3 x^9999999999+1", "512"),
        ("run --width 8 --skip 2^99999999999", "200000"),
        ("analyze --width 49 --walk", "2^48"),
        ("analyze --width 64 --quality --samples 2^23", "4194304"),
        ("gen --width 64 --name core --channels 16385", "16384"),
        ("gen --width 64 --name core --channels 64 --separation 2^50", "2^23"),
        ("gen --width 64 --name core --kind misr --data-width 65537", "65536"),
        ("gen --width 64 --name core --streams 1025", "1024"),
        ("plot --width 64 --steps 2^40 -o plot.png", "pixels"),
        ("plot --width 13 -o plot.dot", "4096"),
        ("plot --width 257 --diagram schematic -o plot.svg", "256"),
        ("search min-cost --widths 2..99999999999", "4096"),
        ("search primitive --degree 99999999999", "200000"),
        ("grade huge.bench", "256 MiB"),
        ("grade not.bench --patterns 2^33", "2^32"),
        ("signature --width 8 --data huge.toml", "line 1"),
    ] {
        let Ran { status, stderr, .. } = limited(&sandbox, "-v 400000", command);
        if status != Some(2) || !stderr.contains(limit) {
            wrong += &format!("{command}: {status:?} {stderr:.300}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn a_full_disk_is_reported_and_keeps_the_old_files_whole() {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --width 8 --name core -o out").ok();
    for command in ["gen --width 64 --name core -o out", "plot --width 64 -o out/plot.svg"] {
        limited(&sandbox, "-f 4", command).exits(3).says("cannot write").says("free some space");
    }
    assert_eq!(sandbox.list("out"), ["core.toml", "core.v"]);
    sandbox.mlca("gen --width 8 --name core -o out --check").ok();

    for command in ["synth --width 8", "run --width 8", "stream --width 64", "search all --width 8"]
    {
        let full = std::fs::File::create("/dev/full").unwrap();
        run(sandbox.command(command).stdout(full)).exits(3).says("No space left");
    }
}

#[test]
fn a_read_only_folder_is_reported() {
    const NOBODY: u32 = 65534;
    let sandbox = Sandbox::new();
    sandbox.tool(&format!("install \"{}\" mlca", env!("CARGO_BIN_EXE_mlca"))).ok();
    sandbox.tool("install -d -m 555 out").ok();
    sandbox.tool("chmod 755 .").ok();
    let mut command = Command::new(sandbox.path("mlca"));
    command.args(split("gen --width 8 --name core -o out")).current_dir(sandbox.path(""));
    // Permissions do not bind root.
    if sandbox.tool("id -u").stdout == "0\n" {
        command.uid(NOBODY);
    }
    run(&mut command).refused("Permission denied");
    assert!(sandbox.list("out").is_empty());
}

const SPECS: [&str; 8] =
    ["picked", "injected", "shifted", "misr", "bilbo", "spaced", "ternary", "field_prng"];
const PIECES: &str = "0 1 2 -1 9 64 1e99 nan 9223372036854775807 \"2^70\" [] [[]] [[0]] [[1,1],[1,1]] \
    true false \"\" \"é\" \"(1,2\" \"0x\" \"1=x0&x2\" \"x^3+2x+1\" \"prng\" \"sisr\" \"bilbo\" \"vhdl\" \
    \"none\" \"periodic\" \"intermediate\" {}";
const KEYS: &str = "field seed kind lang reset boundary complement inject complete recover mirror \
    programmable load serial_seed data_width mask channels separation taps out_bits spacing mix \
    streams budget timescale rules poly width min_cost testbench c_header allow_non_maximal";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(600, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mangled_spec_gives_a_core_or_an_error_that_is_not_ours(
        name in prop::sample::select(&SPECS[..]),
        key in prop::sample::select(Vec::from_iter(KEYS.split_whitespace())),
        value in prop::sample::select(Vec::from_iter(PIECES.split_whitespace())),
        cut in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        let text = std::fs::read_to_string(format!("{ROOT}/tests/version-1/{name}.toml")).unwrap();
        let mut text = format!("{key} = {value}\n") + &text.replace(&format!("\n{key} = "), "\n# ");
        if let Some(cut) = cut {
            text.remove(cut.get(&Vec::from_iter(text.char_indices())).0);
        }
        match text.parse::<mlca::Spec>().and_then(|spec| spec.core()?.rtl()) {
            Ok(rtl) => prop_assert!(rtl.contains(name) || cut.is_some()),
            Err(error) => prop_assert!(!format!("{error:?}").contains("bug"), "{error:?}"),
        }
    }
}
