//! Compactors, phase shifters, PRNGs and GF(q) cores, in every language.

use crate::common::{ROOT, Sandbox, all_ones};
use crate::downstream::check_test_benches;
use crate::flows::number;
use crate::languages::check_c_model;
use crate::lint::{assert_silent, ice40_luts};
use crate::mutations::caught;
use crate::verify::assert_pass;

const CORES: [(&str, &str); 9] = [
    ("--width 32 --kind misr", "proved"),
    ("--width 12 --kind misr --data-width 70 --mask --reset async", "walked"),
    ("--width 10 --kind sisr --mask --reset none --complement 3", "walked"),
    ("--width 26 --kind bilbo --data-width 9 --channels 3", "proved"),
    ("--width 28 --channels 70 --separation 100000", "proved"),
    ("--width 64 --kind prng --mix strong --load", "proved"),
    ("--field 3 --width 7 --load --serial-seed", "walked"),
    ("--field 19 --width 20 --kind prng --load --reset async-low", "proved"),
    ("--field 251 --width 4 --load", "proved"),
];

#[test]
fn every_kind_is_established_and_silent_in_verilog() {
    let sandbox = Sandbox::new();
    for (flags, evidence) in CORES {
        let report = sandbox.json(&format!("gen {flags} --name core --verify --clocks 20000"));
        assert!(
            report["evidence"] == evidence
                && report["checks"]["proof"].as_str().unwrap().starts_with("Yosys"),
            "{report}"
        );
        assert_silent(&sandbox, "core");
        sandbox.mlca("gen core.toml --check").ok();
    }
}

#[test]
fn every_kind_is_established_in_vhdl() {
    let sandbox = Sandbox::new();
    for (flags, evidence) in &CORES[1..8] {
        let report =
            sandbox.json(&format!("gen {flags} --lang vhdl --name core --verify --clocks 500"));
        assert_eq!(report["evidence"], *evidence);
        sandbox.tool("ghdl -s --std=93 core.vhd").silent();
    }
}

#[test]
fn every_kind_has_systemverilog_a_c_model_and_a_test_bench() {
    let sandbox = Sandbox::new();
    for (flags, _) in &CORES[..8] {
        sandbox
            .mlca(&format!("gen {flags} --lang systemverilog --assertions --testbench --name core"))
            .ok();
        sandbox.tool("verilator --lint-only -Wall core.sv").silent();
        sandbox.tool("iverilog -g2012 -DSYNTHESIS -o bench core.sv core_tb.sv").silent();
        sandbox.tool("vvp bench").ok().prints("PASS");
        check_c_model(&sandbox, flags);
        check_test_benches(&sandbox, flags);
    }
}

#[test]
fn each_kinds_own_logic_is_checked() {
    caught(
        "lockstep",
        "--width 32 --kind misr",
        &[("step ^ data", "step ^ {data[0], data[31:1]}")],
    );
    caught("lockstep", "--width 32 --kind sisr --mask", &[("& ~mask", "")]);
    caught("lockstep", "--width 32 --kind bilbo", &[("{32{compact}}", "{32{1'b1}}")]);
    caught(
        "proof",
        "--width 64 --kind misr",
        &[("step ^ data", "step ^ data ^ (data == 64'hdeadbeef0badf00d)")],
    );
    assert_eq!(
        caught("lockstep", "--width 32 --channels 4", &[("channels[2] = ", "channels[2] = ~")])["port"],
        "channels"
    );
    assert_eq!(caught("lockstep", "--width 64 --kind prng", &[(" ^ mixed[4]", "")])["port"], "out");
    let strong = "--width 64 --kind prng --mix strong";
    assert_eq!(
        caught("lockstep", strong, &[("mixed[5] | mixed[7]", "mixed[5] & mixed[7]")])["port"],
        "out"
    );
    caught("lockstep", "--field 5 --width 12", &[("gf_sum >= ", "gf_sum > ")]);
    // Only a load reaches an unused code.
    let unused = ("gf_column[gf_a]", "gf_a != 3'd7 && gf_column[gf_a] || gf_a == 3'd6");
    caught("lockstep", "--field 5 --width 12 --load", &[unused]);
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --field 5 --width 12 --name core").ok();
    sandbox.edit("core.v", unused.0, unused.1);
    assert_eq!(sandbox.json("verify core.toml --clocks 2000")["evidence"], "proved");
}

#[test]
fn the_misr_and_the_prng_meet_their_area_and_speed() {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --width 32 --kind misr --name core").ok();
    assert!(ice40_luts(&sandbox, "core") <= 33);
    let fit = sandbox.json("fit --width 64 --kind prng");
    assert!(number(&fit, "luts") <= 200.0 && number(&fit, "fmax_mhz") >= 250.0, "{fit}");
    let fit = sandbox.json("fit --width 64 --kind prng --mix strong");
    assert!(number(&fit, "luts") <= 160.0 && number(&fit, "fmax_mhz") >= 260.0, "{fit}");
}

#[test]
fn the_misr_in_icarus_gives_the_signature_of_the_file_that_icarus_writes() {
    let sandbox = Sandbox::new();
    assert_pass(
        &sandbox.json("gen --width 16 --kind misr --data-width 40 --name core --verify"),
        "walked",
        &all_ones(16),
    );
    sandbox.write(
        "bench.v",
        "module bench; reg clk = 0, rst = 1; reg [39:0] words [0:99], data; wire [15:0] state; integer i;\n\
         core u (.clk(clk), .rst(rst), .en(1'b1), .data(data), .state(state));\n\
         initial begin #1 clk = 1; #1 clk = 0; rst = 0;\n\
         for (i = 0; i < 100; i = i + 1) begin data = {$random, $random}; words[i] = data; #1 clk = 1; #1 clk = 0; end\n\
         $writememh(\"h\", words); $writememb(\"b\", words); $write(\"0x%h\", state); end endmodule\n",
    );
    sandbox.tool("iverilog -o bench core.v bench.v").silent();
    let shown = sandbox.tool("vvp bench").ok().stdout;
    for data in ["h", "b --data-format binary"] {
        assert_eq!(sandbox.json(&format!("signature core.toml --data {data}"))["signature"], shown);
    }
}

#[test]
fn stream_writes_what_the_port_out_gives() {
    let sandbox = Sandbox::new();
    for flags in [
        "--width 64",
        "--width 64 --mix strong",
        "--width 70 --inject 4 --complement 9",
        "--field 7 --width 66 --out-bits 32",
        "--field 7 --width 66 --out-bits 32 --mix strong",
    ] {
        sandbox.mlca(&format!("gen {flags} --kind prng --name core")).ok();
        sandbox.write(
            "bench.v",
            "module bench; reg clk = 0, rst = 1; wire [31:0] out;\ncore u (.clk(clk), .rst(rst), .en(1'b1), .out(out));\n\
             initial repeat (600) begin #1 clk = 1; #1 clk = 0; rst = 0; $display(\"%h\", out); end endmodule\n",
        );
        sandbox.tool("iverilog -o bench core.v bench.v").silent();
        let shown = sandbox.tool("vvp bench").ok().stdout;
        let expected: Vec<_> = shown
            .lines()
            .flat_map(|word| u32::from_str_radix(word, 16).unwrap().to_le_bytes())
            .collect();
        assert_eq!(sandbox.bytes("stream core.toml --bytes 2400"), expected);
        assert_eq!(
            sandbox.bytes(&format!("stream {flags} --skip 7 --bytes 99")),
            expected[28..127]
        );
    }
}

#[test]
fn the_scrambler_example_round_trips() {
    let sandbox = Sandbox::new();
    sandbox.tool(&format!("cp -r \"{ROOT}/examples/scrambler/.\" .")).ok();
    sandbox.mlca("gen keystream.toml -o out --verify").ok();
    sandbox.tool("verilator --lint-only -Wall scrambler.v out/keystream.v").silent();
    let build = "iverilog -o bench round_trip.v scrambler.v out/keystream.v";
    sandbox.tool(build).silent();
    sandbox.tool("vvp bench").ok().prints("PASS");
    sandbox.edit("scrambler.v", "in_data ^ key", "in_data");
    sandbox.tool(build).silent();
    sandbox.tool("vvp bench").exits(1).prints("FAIL");
}

#[test]
fn each_stream_is_reported_and_one_failure_fails_them_all() {
    let sandbox = Sandbox::new();
    let command = "gen --width 8 --streams 3 --name r --verify --quick --clocks 100 --json";
    let each = |report: &serde_json::Value, key: &str| {
        Vec::from_iter(report["cores"].as_array().unwrap().iter().map(|core| core[key].clone()))
    };
    let report = sandbox.mlca(command).ok().json();
    assert_eq!(each(&report, "name"), ["r_0", "r_1", "r_2"]);
    assert!(each(&report, "ok") == [true; 3] && report["ok"] == true && report["name"] == "r_2");

    sandbox.write_script("picky", "case \"$*\" in *r_1*) exit 1;; esac\nexec verilator \"$@\"");
    let mut command = sandbox.command(command);
    let report = crate::common::run(command.env("MLCA_VERILATOR", "./picky")).exits(3).json();
    assert_eq!(each(&report, "ok"), [true, false, true]);
    assert!(report["ok"] == false && report["name"] == "r_1", "{report}");
}
