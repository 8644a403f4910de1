//! What `gen` does to the folder that it writes to.

use serde_json::json;

use crate::common::{Sandbox, run};

const GEN: &str = "gen --width 8 --name tpg -o out";

#[test]
fn check_exits_with_1_when_a_file_is_missing_edited_or_outdated() {
    let sandbox = Sandbox::new();
    sandbox.mlca(&format!("{GEN} --check")).exits(1).says("stale");
    assert!(sandbox.list("").is_empty());
    assert_eq!(sandbox.json(GEN)["files"], json!(["out/tpg.v", "out/tpg.toml"]));
    sandbox.mlca(&format!("{GEN} --check")).ok();
    sandbox.mlca(&format!("{GEN} --check --seed 2")).exits(1);
    sandbox.write("out/tpg.v", sandbox.read("out/tpg.v").replace('\n', "\r\n"));
    sandbox.mlca("gen out/tpg.toml --check").ok();
    sandbox.edit("out/tpg.v", " ^ ", " | ");
    assert_eq!(
        sandbox.mlca("gen out/tpg.toml --check --json").exits(1).json()["stale"],
        json!(["out/tpg.v"])
    );
}

#[test]
fn a_foreign_file_needs_force_and_a_refusal_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("out/tpg.toml", "mine");
    sandbox.mlca(GEN).refused("--force");
    assert_eq!(
        (sandbox.list("out"), sandbox.read("out/tpg.toml")),
        (vec!["tpg.toml".into()], "mine".into())
    );
    sandbox.mlca(&format!("{GEN} --force")).ok();
    assert_eq!(sandbox.list("out"), ["tpg.toml", "tpg.v"]);
}

#[test]
fn our_own_files_are_replaced_and_edits_to_them_are_kept() {
    let sandbox = Sandbox::new();
    sandbox.mlca(GEN).ok();
    sandbox.mlca(&format!("{GEN} --load")).ok();
    assert_eq!(sandbox.list("out"), ["tpg.toml", "tpg.v"]);
    for count in 1..=2 {
        sandbox.edit("out/tpg.v", "endmodule", &format!("// edit {count}\nendmodule"));
        sandbox.mlca(GEN).ok().says(&format!("tpg.v.{count}.bak"));
    }
    assert!(
        sandbox.read("out/tpg.v.1.bak").contains("edit 1")
            && !sandbox.read("out/tpg.v").contains("edit")
    );
}

#[test]
fn a_failed_write_leaves_no_partial_output() {
    let sandbox = Sandbox::new();
    sandbox.write("out/tpg.toml/occupied", "");
    sandbox.mlca(GEN).refused("not a regular file");
    assert_eq!(sandbox.list("out"), ["tpg.toml"]);
    sandbox
        .mlca("gen --width 8 --name tpg -o out/tpg.toml/occupied/deeper")
        .refused("cannot create");
}

#[test]
fn a_relative_cache_home_is_ignored() {
    let sandbox = Sandbox::new();
    for (home, cache_home, expected) in [
        ("/home/u", "/var/cache", json!("/var/cache/mlca")),
        ("/home/u", "relative", json!("/home/u/.cache/mlca")),
        ("/home/u", "", json!("/home/u/.cache/mlca")),
        ("relative", "./relative", json!(null)),
    ] {
        let mut command = sandbox.command("doctor --json");
        command.env_clear().env("HOME", home).env("XDG_CACHE_HOME", cache_home);
        assert_eq!(run(&mut command).ok().json()["cache"], expected);
    }
}

#[test]
fn a_hand_written_spec_is_left_alone() {
    const MINE: &str = "# My notes\nversion = 1\nwidth = 8\n";
    let sandbox = Sandbox::new();
    sandbox.write("specs/mine.toml", MINE);
    sandbox.tool("ln -s specs link").ok();
    assert_eq!(sandbox.json("gen specs/mine.toml")["files"], json!(["specs/mine.v"]));
    for flags in ["--check", "--force", "--force -o link", "-o ./specs/../specs"] {
        sandbox.mlca(&format!("gen specs/mine.toml {flags}")).ok();
    }
    sandbox.mlca("gen specs/mine.toml --load").ok().says("the same flags");
    let core = mlca::Spec::read(sandbox.path("specs/mine.toml")).unwrap().core().unwrap();
    assert_eq!(core.write(sandbox.path("specs")).unwrap(), [sandbox.path("specs/mine.v")]);
    assert_eq!(sandbox.read("specs/mine.toml"), MINE);
    assert_eq!(sandbox.list("specs"), ["mine.toml", "mine.v"]);
    assert_eq!(
        sandbox.json("gen specs/mine.toml -o out")["files"],
        json!(["out/mine.v", "out/mine.toml"])
    );
}

#[test]
fn bist_overwrites_none_of_its_inputs() {
    const SPEC: &str = "version = 1\nwidth = 16\n";
    let sandbox = Sandbox::new();
    sandbox.write("not.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
    sandbox.tool("ln -s not.bench linked.v").ok();
    sandbox.mlca("bist not.bench --name linked --force").refused("is an input");
    for (spec, status) in [("t_generator.toml", 0), ("t_compactor.toml", 2)] {
        sandbox.write(spec, SPEC);
        sandbox.mlca(&format!("bist not.bench {spec} --name t --force")).exits(status);
        assert_eq!(sandbox.read(spec), SPEC);
    }
}

#[test]
fn a_command_that_rewrites_its_spec_gives_the_same_files_each_time() {
    for (start, flags) in [
        ("--rules 90,150,150,150,150", "--mirror"),
        ("--width 8 --seed 0x55", "--complement 0"),
        ("--width 8 --seed 0x55 --complement 1 --inject 3", "--mirror --complement 0,1"),
        ("--width 8 --boundary intermediate --complete", "--mirror"),
        ("--width 16 --channels 3", "--mirror"),
        ("--field 5 --width 6", "--mirror"),
        ("--width 8", "--width 9 --mirror --complement 2 --seed 0x55"),
        ("--width 8", "--inject 3 --complete --load --kind prng"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.mlca(&format!("gen {start} --name m")).ok();
        sandbox.mlca(&format!("gen m.toml {flags} -o elsewhere")).ok();
        let files = || ["m.v", "m.toml"].map(|name| sandbox.read(name));
        let before = files();
        sandbox.mlca(&format!("gen m.toml {flags}")).ok();
        let first = files();
        assert!(first[0] == sandbox.read("elsewhere/m.v") && first != before, "{flags}");
        for again in [flags, "", "--check", "-o copy"] {
            sandbox.mlca(&format!("gen m.toml {again}")).ok();
            assert_eq!(files(), first, "{flags}, then {again}");
        }
        assert_eq!(sandbox.read("copy/m.toml"), first[1]);
    }
}

#[test]
fn a_kept_mirror_can_be_turned_off_and_does_not_outlive_its_rules() {
    let sandbox = Sandbox::new();
    let rules = |arguments: &str| sandbox.json(&format!("gen {arguments}"))["rule_string"].clone();
    assert_eq!(rules("--rules 01111 --name m"), "01111");
    assert_eq!(rules("m.toml --mirror"), "11110");
    assert_eq!(rules("m.toml --mirror=false"), "01111");
    assert_eq!(rules("m.toml --mirror"), "11110");
    for _ in 0..2 {
        assert_eq!(rules("m.toml --rules 0101"), "0101");
    }
}
