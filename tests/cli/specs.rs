//! Spec files in and out.

use crate::common::{Sandbox, python_tool};

const SPEC: &str = "# Générateur\nversion = 1\nname = \"tpg\"\npoly = \"x^8 + x^4 + x^3 + x^2 + 1\"\nseed = 0x2a\nload = true\n";

#[test]
fn the_resolved_spec_and_the_header_command_both_make_the_same_files() {
    for flags in [
        "--poly 0x11D",
        "--width 64 --min-cost --mirror --reset async-low --load --seed 2^63 --timescale 1ns/1ps",
        "--width 300 --seed 2^299",
        "--width 12 --complement 0,5 --inject \"3=x0&x9|x7,5\" --complete --programmable",
        "--width 9 --boundary intermediate --recover --reset none",
        "--poly 0x11B --allow-non-maximal",
        "--poly 1277,18,11,10 --allow-unproved",
    ] {
        let sandbox = Sandbox::new();
        sandbox.mlca(&format!("gen {flags} --name core -o a")).ok();
        sandbox.mlca("gen a/core.toml -o b").ok();
        let rtl = sandbox.read("a/core.v");
        let lines = rtl.lines().skip_while(|line| !line.contains("make this file again")).skip(1);
        let command: String = lines.map_while(|line| line.strip_prefix("//")).collect();
        let command =
            command.replace('\\', " ").replace('\'', "\"").replace("core.toml", "a/core.toml");
        sandbox.mlca(&format!("{} -o c", command.trim().strip_prefix("mlca").unwrap())).ok();
        for file in ["core.v", "core.toml"] {
            let original = sandbox.read(&format!("a/{file}"));
            assert_eq!(sandbox.read(&format!("b/{file}")), original, "{flags}");
            assert_eq!(sandbox.read(&format!("c/{file}")), original, "{flags}");
        }
    }
}

#[test]
fn a_flag_overrides_its_key() {
    let sandbox = Sandbox::new();
    sandbox.write("in.toml", SPEC);
    assert_eq!(sandbox.mlca("run in.toml --steps 1").ok().stdout, "0x2a\n");
    assert_eq!(sandbox.mlca("run in.toml --steps 1 --seed 7").ok().stdout, "0x07\n");
    assert_eq!(sandbox.json("synth in.toml --width 12")["width"], 12);
    assert_eq!(sandbox.json("synth in.toml --rules 100000")["polynomial"], "x^6+x^5+x^4+x+1");
    sandbox.mlca("gen in.toml").ok();
    sandbox.mlca("gen in.toml --load=false --name plain").ok();
    assert!(sandbox.read("tpg.v").contains("load") && !sandbox.read("plain.v").contains("load"));
}

#[test]
fn specs_saved_on_windows_give_the_same_core() {
    let sandbox = Sandbox::new();
    sandbox.write("clean.toml", SPEC);
    sandbox.mlca("gen clean.toml -o out").ok();
    let windows = format!("\u{feff}{}", SPEC.replace('\n', "\r\n").replace(" + ", "\u{a0}+\u{a0}"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = SPEC.chars().map(|c| c as u8).collect();
    for bytes in [windows.into_bytes(), utf16, latin1] {
        sandbox.write("saved.toml", bytes);
        sandbox.mlca("gen saved.toml -o out --check").ok();
    }
}

#[test]
fn errors_point_at_the_line_and_suggest_the_cure() {
    let sandbox = Sandbox::new();
    for (from, to, place, words) in [
        ("seed =", "sead =", "5:1", "did you mean `seed`?"),
        ("x^3 +", "x^3 ?", "4:25", "expected `+`"),
        ("0x2a", "0", "5:8", "lock-up state"),
        ("0x2a", "1.5", "5:8", "a string, an integer or an array"),
        ("load = true", "reset = \"fast\"", "6:9", "`async-low`"),
        ("\"tpg\"", "\"my-tpg\"", "3:11", "cannot contain"),
        ("\"tpg\"", "tpg", "3:8", "straight quotes"),
        ("version = 1", "version = 2", "2:11", "upgrade mlca"),
        ("version = 1", "", "1:1", "version = 1"),
        ("\"x^8 + x^4 + x^3 + x^2 + 1\"", "0x11D", "4:8", "in quotes"),
    ] {
        sandbox.write("bad.toml", SPEC.replace(from, to));
        sandbox.mlca("gen bad.toml").refused(words).says(&format!("bad.toml:{place}"));
    }
    sandbox.write("huge.toml", format!("{SPEC}{}", "#\n".repeat(1 << 19)));
    sandbox.mlca("gen huge.toml").refused("limit of 1 MiB");
    sandbox.mlca("synth x^5+x^2+1").refused("--poly");
}

#[test]
fn added_factors_are_checked_and_travel_in_the_resolved_spec() {
    let sandbox = Sandbox::new();
    sandbox.mlca("synth --width 3079").exits(3);
    sandbox.write("specs/wrong.txt", "2 2 3\n2 11 2047\n");
    sandbox
        .mlca("synth --width 8 --factors specs/wrong.txt")
        .refused("2047 is not prime")
        .says("wrong.txt:2");
    // 2^3079 - 1 is the product of this prime and one more.
    let known = num_bigint::BigUint::from(25324846649810648887383180721u128);
    let large = ((num_bigint::BigUint::from(1u8) << 3079) - 1u8) / &known;
    sandbox.write("specs/more.txt", format!("2 3079 {known} {large}\n"));
    sandbox.write(
        "specs/in.toml",
        "version = 1\nname = \"wide\"\nwidth = 3079\nfactors = \"more.txt\"\n",
    );
    sandbox.mlca("gen specs/in.toml -o out").ok();
    std::fs::remove_dir_all(sandbox.path("specs")).unwrap();
    assert_eq!(sandbox.json("synth out/wide.toml")["maximal"], "yes");
    sandbox.mlca("gen out/wide.toml --check").ok();
}

#[test]
fn keys_and_the_schema_take_every_spelling_that_flags_take() {
    let sandbox = Sandbox::new();
    let schema = sandbox.mlca("schema").ok();
    sandbox.write("schema.json", &schema.stdout);
    let mut pairs = vec![("lang", "sv"), ("channels", "3"), ("field", "3"), ("budget", "1.5")];
    let properties = schema.json()["properties"].clone();
    for (key, property) in properties.as_object().unwrap() {
        let names = property["enum"].as_array().into_iter().flatten();
        pairs.extend(names.map(|name| (key.as_str(), name.as_str().unwrap())));
    }
    let mut files = String::new();
    for (index, (key, value)) in pairs.iter().enumerate() {
        let text = format!("version = 1\nwidth = \"8\"\n{key} = \"{value}\"\n");
        sandbox.write(&format!("{index}.toml"), text);
        files += &format!(" {index}.toml");
        let flag = format!("--width 8 --{} {value}", key.replace('_', "-"));
        let [by_flag, by_key] = [flag, format!("{index}.toml")]
            .map(|choice| sandbox.mlca(&format!("gen {choice} --name core -o out")));
        assert_eq!(
            (by_key.status, by_key.stdout),
            (by_flag.status, by_flag.stdout),
            "{key} = {value}"
        );
    }
    let checker = python_tool("check-jsonschema");
    sandbox.tool(&format!("\"{checker}\" --schemafile schema.json {files}")).ok();
    for width in ["\"eight\"", "-8", "8.5"] {
        sandbox.write("bad.toml", format!("version = 1\nwidth = {width}"));
        sandbox.mlca("gen bad.toml").refused("expected a number").says("bad.toml:2:9");
        sandbox.tool(&format!("\"{checker}\" --schemafile schema.json bad.toml")).exits(1);
    }
}

#[test]
fn rtl_in_place_of_a_spec_is_named_as_such() {
    let sandbox = Sandbox::new();
    for language in ["verilog", "sv", "vhdl"] {
        sandbox.mlca(&format!("gen --width 8 --lang {language} --name core")).ok();
    }
    sandbox.write("netlist.txt", sandbox.read("core.v"));
    sandbox.write("HUGE.V", "//\n".repeat(1 << 19));
    for file in ["core.v", "core.sv", "core.vhd", "netlist.txt", "HUGE.V"] {
        for command in ["verify", "run", "gen"] {
            let ran = sandbox.mlca(&format!("{command} {file}")).refused("is RTL");
            ran.says(&format!("--rtl {file}")).says("period");
        }
    }
}
