//! `gen --dpi`: the checker bound to cores in Verilator.

use crate::common::{ROOT, Ran, Sandbox, UNOPTIMIZED};

/// Builds and runs a bench. Verilator's own makefiles fail in a path with a space.
fn simulated(sandbox: &Sandbox, top: &str, files: &str) -> Ran {
    let build = format!("verilator --binary {UNOPTIMIZED} --top-module {top} -o bench {files}");
    sandbox.tool(&build).ok();
    sandbox.tool("obj_dir/bench")
}

#[test]
fn the_example_passes_and_catches_a_planted_fault() {
    let sandbox = Sandbox::plain();
    sandbox.tool(&format!("cp -r \"{ROOT}/examples/dpi/.\" .")).ok();
    sandbox.mlca("gen signer.toml").ok();
    let make = "make -o signer.v OPT_GLOBAL=-O0 OPT_FAST=-O0";
    sandbox.tool(make).ok().prints("PASS: 1001 clocks compared");
    sandbox.edit("signer.v", "step[7] = ", "step[7] = &state_q[5:0] ^ ");
    sandbox.tool(make).exits(2).prints("mlca_checker").prints("and the model has");
}

#[test]
fn every_kind_of_port_and_reset_is_followed() {
    let sandbox = Sandbox::plain();
    let cores = [
        "--width 33 --kind bilbo --mask --channels 3 --data-width 70 --reset async-low",
        "--width 64 --kind prng --serial-seed --reset none --lang sv",
        "--width 4 --load --recover --programmable --seed-parameter --reset async",
        "--width 5 --kind sisr --reset sync-low",
        "--field 5 --width 3",
    ];
    let (mut files, mut body) = ("bench.sv".to_owned(), String::new());
    for (index, flags) in cores.iter().enumerate() {
        let report = sandbox.json(&format!("gen {flags} --dpi --name c{index}"));
        files += &format!(
            " {} c{index}_checker.sv c{index}_dpi.c",
            report["files"][0].as_str().unwrap()
        );
        sandbox.tool(&format!("gcc -std=c99 -Wall -Wextra -Werror -c c{index}_dpi.c")).silent();
        sandbox.tool(&format!("verilator --lint-only -Wall c{index}_checker.sv")).silent();
        let checker = sandbox.read(&format!("c{index}_checker.sv"));
        let ports = checker
            .lines()
            .filter(|it| it.starts_with("  input logic"))
            .map(|it| it.trim_end_matches(',').rsplit(' ').next().unwrap());
        let connect = |port: &str| match port {
            "clk" | "rst" | "rst_n" => format!(".{port}"),
            "state" | "out" | "channels" | "scan_out" | "lockup" => format!(".{port}()"),
            _ => format!(
                ".{port}(noise >> {})",
                7 * port.len() + usize::from(port.as_bytes()[0] % 7)
            ),
        };
        let [own, bound] =
            if flags.contains("parameter") { ["#(.SEED(9))", "#(.SEED(SEED))"] } else { ["", ""] };
        body += &format!(
            "c{index} {own} it{index} ({});\n",
            Vec::from_iter(ports.map(connect)).join(", ")
        );
        body += &format!("bind c{index} c{index}_checker {bound} watch (.*);\n");
        body +=
            &format!("final if (it{index}.watch.compared_clocks > 1500) $display(\"compared\");\n");
    }
    sandbox.write(
        "bench.sv",
        format!(
            "/* verilator lint_off WIDTH */
             module bench; logic clk = 0, rst = 0; wire rst_n = !rst; logic [127:0] noise = 0;
             initial begin
               repeat (2000) begin
                 #1 noise = {{$urandom, $urandom, $urandom, $urandom}}; rst = $urandom % 32 == 0;
                 #1 rst = $urandom % 32 == 0; #1 clk = 1; #1 clk = 0;
               end
               $finish;
             end
             {body} endmodule\n"
        ),
    );
    assert_eq!(
        simulated(&sandbox, "bench", &files).ok().stdout.matches("compared\n").count(),
        cores.len()
    );
    sandbox
        .mlca("gen --width 8 --lang vhdl --dpi --name c")
        .refused("Verilog and SystemVerilog only");
}
