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
