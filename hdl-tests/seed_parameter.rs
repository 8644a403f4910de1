//! `gen --seed-parameter`.

use crate::common::Sandbox;
use crate::lint::assert_silent;

#[test]
fn a_given_value_is_verified_and_a_core_that_ignores_it_fails() {
    let sandbox = Sandbox::new();
    for (flags, parameter) in [
        ("--width 9 --lang vhdl --load", "reset_seed"),
        ("--width 9 --lang vhdl --reset none", "SEED"),
        ("--field 3 --width 5 --lang sv", "SEED"),
        ("--width 70 --recover --reset async", "SEED"),
    ] {
        sandbox.mlca(&format!("gen {flags} --seed-parameter --name core")).ok();
        let report =
            sandbox.json(&format!("verify core.toml --clocks 2000 --param {parameter}=0x16"));
        assert!(
            report["checks"]["seed"].as_str().unwrap().ends_with("16")
                && report["period"].is_string(),
            "{report}"
        );
        sandbox.mlca(&format!("verify core.toml --param {parameter}=0")).refused("lock-up");
    }
    sandbox.mlca("verify core.toml --param SEED=2^70").refused("overflows");
    sandbox.edit("core.v", "SEED_STATE = SEED;", "SEED_STATE = 1;");
    sandbox.mlca("verify core.toml --quick --clocks 2000").ok();
    sandbox.mlca("verify core.toml --quick --clocks 2000 --param SEED=5").exits(1);
}

#[test]
fn a_bad_value_stops_elaboration_in_every_tool() {
    let sandbox = Sandbox::new();
    // 0b11 is no element of GF(3).
    for (flags, good, bad) in [
        ("--rules 0101", 5, 0),
        ("--rules 0101 --complement 0", 0, 10),
        ("--field 3 --width 2", 6, 7),
    ] {
        let lockup = sandbox.json(&format!("analyze {flags}"))["lockup_state"].clone();
        assert!(flags.contains("field") || lockup == format!("{bad:#x}"), "{lockup}");
        for language in ["verilog", "vhdl"] {
            sandbox
                .mlca(&format!("gen {flags} --seed-parameter --name core --lang {language}"))
                .ok();
        }
        assert_silent(&sandbox, "core");
        sandbox.tool("ghdl -a core.vhd").silent();
        for (seed, is_good) in [(good, true), (bad, false)] {
            sandbox.write("top.v", format!("module top; core #(.SEED(4'd{seed})) it (.clk(), .rst(), .en(), .state()); endmodule\n"));
            let map = format!("generic map (\"{seed:04b}\") port map ('0', '0', '0', open)");
            sandbox.write(
                "top.vhd",
                format!(
                    "library ieee; use ieee.std_logic_1164.all; entity top is end;
                 architecture a of top is begin it : entity work.core {map}; end;"
                ),
            );
            sandbox.tool("ghdl -a top.vhd").ok();
            for line in [
                "iverilog -t null top.v core.v",
                "verilator --lint-only -Wno-lint top.v core.v",
                "yosys -q -p \"read_verilog top.v core.v; hierarchy -check -top top\"",
                "ghdl --elab-run top",
            ] {
                let ran = sandbox.tool(line);
                assert_eq!(
                    ran.status == Some(0),
                    is_good,
                    "{flags} {seed}: {line}\n{}",
                    ran.stderr
                );
            }
        }
    }
}

#[test]
fn wide_cores_and_compactors_are_silent_and_short_cycles_are_refused() {
    let sandbox = Sandbox::new();
    for flags in ["--width 300", "--width 8 --kind misr", "--width 8 --complete"] {
        sandbox.mlca(&format!("gen {flags} --seed-parameter --name core")).ok();
        assert_silent(&sandbox, "core");
    }
    sandbox.mlca("verify core.toml --clocks 2000 --param SEED=0").ok();
    sandbox
        .mlca("gen --poly 0x11B --allow-non-maximal --seed-parameter --name short")
        .refused("proved maximal");
}
