//! `grade` on `.bench` files.

use serde_json::json;

use crate::common::Sandbox;

/// y = a & b | a & c, with a redundant term a & b & c.
const BENCH: &str = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = OR(p, q, r)\np = AND(a, b)\nq = AND(a, c)\nr = AND(a, b, c)\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", BENCH);
    sandbox
}

#[test]
fn all_patterns_leave_the_redundant_faults() {
    let found = sandbox().json("grade c.bench --width 3 --complete --patterns 8");
    // Seven stems and seven branches; each of the ten gate pins merges one fault.
    assert_eq!([&found["uncollapsed_faults"], &found["faults"]], [28, 18]);
    assert_eq!(found["undetected"], json!(["r stuck at 0", "b->r stuck at 1", "c->r stuck at 1"]));
    assert_eq!([&found["detected"], &found["uncollapsed_detected"]], [15, 22]);
}

#[test]
fn an_automaton_grades_as_the_file_of_its_states_does() {
    let sandbox = sandbox();
    // The run of (90,150,150) from 1, first input first.
    sandbox.write("patterns", "\u{feff}# abc\r\n100\r\n\r\n0 1 0\r\n111\r\n");
    let from_file = sandbox.json("grade c.bench --pattern-file patterns --curve file.csv");
    let from_automaton = sandbox.json(
        "grade c.bench --rules 011 --patterns 3 --compare lfsr --curve both.csv --curve both.svg",
    );
    assert_eq!(
        (&from_file["patterns"], &from_file["undetected"]),
        (&json!(3), &from_automaton["undetected"])
    );
    assert!(
        sandbox
            .read("both.csv")
            .starts_with(&sandbox.read("file.csv").replace("file,", "automaton,"))
    );
    sandbox.write("patterns", "100\n010\n001\n");
    assert_eq!(
        sandbox.json("grade c.bench --pattern-file patterns")["detected"],
        from_automaton["lfsr"]["detected"]
    );
    assert_eq!(sandbox.read("both.svg").matches("stroke-width=\"2\"").count(), 2);
}

#[test]
fn bad_patterns_and_circuits_are_refused_with_their_line() {
    let sandbox = sandbox();
    for (patterns, words) in [
        ("101\n10\n", "line 2: the pattern has 2 bits"),
        ("1x1\n", "line 1: `x`"),
        ("", "holds no pattern"),
    ] {
        sandbox.write("patterns", patterns);
        sandbox.mlca("grade c.bench --pattern-file patterns").refused(words);
    }
    sandbox.mlca("bist c.bench --name t --chains 2").refused("0 flip-flops");
    sandbox.mlca("grade c.bench --patterns 0").refused("limited to 1 to");
    sandbox.edit("c.bench", "AND(a, c)", "AND(a, y)");
    sandbox.mlca("grade c.bench").refused("combinational loop").says("c.bench:5:1");
}

#[test]
fn nothing_is_graded_or_drawn_from_a_state_that_it_never_leaves() {
    let sandbox = sandbox();
    // From 1, any LFSR of three cells begins so.
    sandbox.write("patterns", "100\n010\n001\n");
    let running = sandbox.json("grade c.bench --pattern-file patterns")["detected"].clone();
    for flags in ["--rules 011 --complement 0 --seed 0", "--rules 011 --complete --seed 0"] {
        let found = sandbox.json(&format!("grade c.bench {flags} --patterns 3 --compare lfsr"));
        assert_eq!(found["lfsr"]["detected"], running);
        let picture = sandbox.mlca(&format!("plot {flags} --steps 2 --compare lfsr")).ok().stdout;
        assert!(picture.lines().any(|line| line.trim_end().ends_with("  ▀▄")), "{picture}");
    }
    sandbox.mlca("gen --rules 011 --kind misr --name compactor").ok();
    assert_eq!(sandbox.json("grade c.bench compactor.toml --patterns 7")["detected"], 15);
}
