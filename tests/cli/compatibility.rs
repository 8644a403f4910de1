//! What a release promises: spec files, sequences, ports, JSON keys and exit statuses.

use toml::{Table, Value};

use crate::common::{ROOT, Sandbox};

fn frozen(name: &str) -> Table {
    let path = format!("{ROOT}/tests/version-1/{name}.toml");
    std::fs::read_to_string(path).unwrap().parse().unwrap()
}

fn cores() -> Vec<(String, Value)> {
    let cores = Vec::from_iter(frozen("expected")["cores"].as_table().unwrap().clone());
    assert_eq!(cores.len() + 1, Sandbox::new().list(&format!("{ROOT}/tests/version-1")).len());
    cores
}

fn spec(name: &str) -> String {
    format!("\"{ROOT}/tests/version-1/{name}.toml\"")
}

#[test]
fn released_specs_open_whole_and_their_flags_still_resolve_to_them() {
    let sandbox = Sandbox::new();
    for (name, core) in cores() {
        for choice in [spec(&name), core["flags"].as_str().unwrap().to_owned()] {
            sandbox.mlca(&format!("gen {choice} --name {name} -o .")).ok();
            let written: Table = sandbox.read(&format!("{name}.toml")).parse().unwrap();
            for (key, value) in frozen(&name) {
                assert_eq!(written[&key], value, "{key} of {choice}");
            }
        }
    }
}

#[test]
fn released_specs_yield_their_sequences() {
    let sandbox = Sandbox::new();
    for (name, core) in cores() {
        let (spec, text) = (spec(&name), |key: &str| core[key].as_str().unwrap());
        if let Some(states) = core.get("states") {
            let printed = sandbox.mlca(&format!("run {spec} --steps 3")).ok().stdout
                + &sandbox.mlca(&format!("run {spec} --skip 1000 --steps 1")).ok().stdout;
            assert_eq!(&Value::from(Vec::from_iter(printed.lines())), states, "{name}");
        } else {
            sandbox.write("data", text("data").replace(' ', "\n"));
            let report = sandbox.json(&format!("signature {spec} --data data"));
            assert_eq!(report["signature"], text("signature"), "{name}");
        }
        if core.get("stream").is_some() {
            let bytes = sandbox.bytes(&format!("stream {spec} --bytes 32"));
            let hex = String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")));
            assert_eq!(hex, text("stream"), "{name}");
        }
    }
}

#[test]
fn released_specs_keep_their_ports() {
    let sandbox = Sandbox::new();
    for (name, core) in cores() {
        sandbox.mlca(&format!("gen {} --lang verilog --assertions=false -o .", spec(&name))).ok();
        let rtl = sandbox.read(&format!("{name}.v"));
        let list = rtl.split_once("\nmodule ").unwrap().1.split_once("\n);").unwrap().0;
        let ports = list.lines().filter(|line| line.contains("put ")).map(|line| {
            let name = line.trim_end_matches(',').rsplit(' ').next().unwrap();
            let top = line.split(['[', ':']).nth(1).map(|top| top.parse::<usize>().unwrap());
            top.map_or(name.to_owned(), |top| format!("{name}[{}]", top + 1))
        });
        assert_eq!(Vec::from_iter(ports).join(" "), core["ports"].as_str().unwrap());
    }
}

#[test]
fn released_keys_choose_the_released_rules() {
    let sandbox = Sandbox::new();
    for (keys, rules) in frozen("expected")["keys"].as_table().unwrap() {
        sandbox.write("keys.toml", format!("version = 1\n{}", keys.replace("; ", "\n")));
        assert_eq!(sandbox.json("analyze keys.toml")["rule_string"], rules.as_str().unwrap());
    }
}

#[test]
fn widths_pick_the_released_automata() {
    let sandbox = Sandbox::new();
    for (width, rules) in frozen("expected")["picks"].as_table().unwrap() {
        let report = sandbox.json(&format!("synth --width {width}"));
        assert_eq!(report["rule_string"], rules.as_str().unwrap());
    }
}

#[test]
fn reports_keep_their_keys_and_types() {
    const SYNTH: &str = "width:5 polynomial:\" rules:[ maximal:\"yes period:\"31";
    let sandbox = Sandbox::new();
    sandbox.write("words", "1\n");
    sandbox.write("and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n");
    for (command, starts) in [
        ("synth --width 5", SYNTH),
        ("search min-cost --widths 5..5", SYNTH),
        ("analyze --width 5", SYNTH),
        ("analyze --width 5", "class:\"linear reversible:true cycles:[{ lockup_state:\"0x"),
        ("poly 5,2", "polynomial:\"x^5+x^2+1 irreducible:true primitive:\"yes order:\"31"),
        ("run --width 5", "states:[\"0x"),
        ("gen --width 5 --name core", "files:[\""),
        ("phase --width 5", "delays:[\"0\""),
        ("signature --width 5 --data words", "signature:\"0x"),
        ("grade and.bench", "faults:4 detected:4 uncollapsed_faults:6 uncollapsed_detected:6"),
        ("bist and.bench --patterns 99 --name test", "signature:\"0x faults:4 detected:4"),
    ] {
        let report = sandbox.json(command);
        for (key, start) in starts.split(' ').filter_map(|pair| pair.split_once(':')) {
            assert!(report[key].to_string().starts_with(start), "{command}: {key} in {report}");
        }
    }
}

#[test]
fn exit_statuses_keep_their_meaning() {
    let sandbox = Sandbox::new();
    for (command, status) in [
        ("analyze --rules 90,90", 0),
        ("poly x^4+1", 0),
        ("gen --width 8 --name missing --check", 1),
        ("synth --rules 90,90", 2),
        ("synth --no-such-flag", 2),
        ("synth --width 1277", 3),
        ("search nonlinear --width 24 --budget 0.01", 3),
    ] {
        sandbox.mlca(command).exits(status);
    }
}
