//! `bist`, and circuits read through Yosys.

use serde_json::Value;

use crate::common::{ROOT, Sandbox, reference_path};
use crate::flows::number;

/// Awkward names, an input that is an output, and a register with no reset.
const BENCH: &str = "INPUT(1)\nINPUT(start)\nINPUT(a[0])\nINPUT(`x*/)\nOUTPUT(1)\nOUTPUT(module)\n\
    module = XOR(q0, q2, a[0])\nq0 = DFF(d0)\nq1 = DFF(d1)\nq2 = DFF(d2)\nq3 = DFF(q2)\nq4 = DFF(d4)\n\
    d0 = NAND(1, q4)\nd1 = NOR(q0, start)\nd2 = XNOR(q1, `x*/)\nd4 = OR(q3, q1, d0)\nspare = NOT(q3)\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.tool(&format!("cp -r \"{ROOT}/examples/bist/.\" .")).ok();
    sandbox.write("odd.bench", BENCH);
    sandbox
}

fn verified(sandbox: &Sandbox, arguments: &str) -> Value {
    let report = sandbox.json(&format!("bist {arguments} --name test --verify"));
    assert!(report["ok"] == true && report["not_shown"] == serde_json::json!([]), "{report}");
    sandbox.tool("verilator --lint-only -Wall test.v").silent();
    sandbox.tool("iverilog -g2001 -t null test.v").silent();
    report
}

#[test]
fn a_combinational_circuit_is_tested_every_clock_and_goes_through_fit() {
    let sandbox = sandbox();
    let report = verified(&sandbox, "alu.v --patterns 700");
    assert!(report["clocks"] == 700 && number(&report, "coverage") > 95.0);
    // The generator alone, graded as a source of patterns, gives the same.
    assert_eq!(
        sandbox.json("grade alu.v test_generator.toml --patterns 700")["undetected"],
        report["undetected"]
    );
    sandbox.mlca("verify test_compactor.toml --rtl test.v --quick").ok();
    assert!(number(&sandbox.json("fit test.v"), "fmax_mhz") > 30.0);
}

#[test]
fn sequential_circuits_are_scanned_in_chains_of_any_length() {
    let sandbox = sandbox();
    assert_eq!(
        verified(&sandbox, "accumulator.v --patterns 600 --chains 2")["clocks"],
        600 * 6 + 5
    );
    verified(&sandbox, "odd.bench --patterns 1 --chains 5");
    assert!(sandbox.read("test.v").contains("bist_start"));
}

#[test]
fn with_a_tiny_compactor_every_aliased_fault_is_predicted() {
    let sandbox = sandbox();
    for circuit in [
        "odd.bench --chains 2 --patterns 1100",
        "alu.v --patterns 600",
        "accumulator.v --chains 4 --patterns 513",
    ] {
        let report = verified(&sandbox, &format!("{circuit} --signature-width 3 --faults 1000"));
        assert!(number(&report, "aliased") > 0.0, "{report}");
    }
}

#[test]
fn a_bench_file_keeps_the_signature_and_the_ports_of_the_first_release() {
    let sandbox = sandbox();
    let report = sandbox.json("bist odd.bench --patterns 300 --chains 2 --name test");
    assert_eq!(report["signature"], "0xe14d159d");
    let text = sandbox.read("test.v");
    let ports = text.split_once("module test (").unwrap().1.split_once(");").unwrap().0;
    let names =
        Vec::from_iter(ports.split(',').map(|port| port.split_whitespace().last().unwrap()));
    assert_eq!(
        names.join(" "),
        "n1 start a_0_ _x__ n1_out nmodule clk rst bist_start done pass signature"
    );
    sandbox.mlca("verify test.toml").ok();
}

#[test]
fn circuits_that_cannot_be_scanned_are_refused_with_the_nets_name() {
    let sandbox = Sandbox::new();
    for (body, net, words) in [
        ("wire ring = ~(ring & a); assign y = ring;", "`", "combinational loop"),
        ("assign y = a & c; assign y = a | c;", "`y`", "several drivers"),
        ("and (y, a, c); or (y, a, c);", "`y`", "several drivers"),
        ("xor bist_observer (y, a, d);", "`bist_observer`", "needs that name"),
        ("NAND2X1 u (.A(a), .B(c), .Y(y));", "`NAND2X1`", "--liberty"),
    ] {
        sandbox
            .write("bad.v", format!("module bad (input a, c, d, output y);\n{body}\nendmodule\n"));
        sandbox.mlca("bist bad.v --top bad --name test").refused(words).says(net);
    }
    assert_eq!(sandbox.list(""), ["bad.v"]);
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn iscas_circuits_pass_their_self_tests() {
    let sandbox = Sandbox::new();
    for (file, flags) in [
        ("c880.v", "--patterns 10000"),
        ("s27.v", "--top s27"),
        ("s5378.bench", "--patterns 600 --faults 6"),
    ] {
        verified(
            &sandbox,
            &format!("\"{}\" {flags}", reference_path(&format!("iscas/{file}")).display()),
        );
    }
}
