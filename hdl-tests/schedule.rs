//! A schedule with more phases, which nothing else is told of, gives a wrapper that passes.

use std::time::Duration;

use mlca_base::progress::Silent;
use mlca_dft::architecture::{Closing, Phase};
use mlca_dft::{Check, Checked, FaultList, Made, Options, Recipe, Wrapper};
use mlca_netlist::{ReadCircuit, RtlInput};

use crate::common::Sandbox;

const LIMIT: Duration = Duration::from_secs(600);
const CIRCUIT: &str = "module c (input clk, rst_n, input [2:0] a, output reg [4:0] q);
  always @(posedge clk or negedge rst_n) if (!rst_n) q <= 9; else q <= q + a; endmodule";

#[test]
fn new_phases_reach_the_rtl_the_prediction_the_bench_and_the_check() {
    let sandbox = Sandbox::new();
    sandbox.write("c.v", CIRCUIT);
    let input = RtlInput::of_files(vec![sandbox.path("c.v")]);
    let design = ReadCircuit::read(&input, None, LIMIT).unwrap().into_cells("test").unwrap();
    let faults = FaultList::new(&design.circuit);
    let options = Options {
        name: "test".to_owned(),
        patterns: 20,
        chains: Some(2),
        signature_width: 4,
        isolation: Some(Default::default()),
        resets_after: true,
        ports: Default::default(),
    };
    let recipe = Recipe::new(Default::default(), None);
    let Made { mut plan, .. } =
        recipe.make(&design, &faults, &options, &Default::default(), &Silent).unwrap();

    plan.schedule.load.push(Phase { name: "flush", clocks: 2 });
    plan.schedule
        .closing
        .push(Closing { phase: Phase { name: "settle", clocks: 3 }, resets: false });

    let prediction = plan.predict(&faults, &Silent).unwrap();
    let wrapper = Wrapper::new(&plan).unwrap();
    let modules = wrapper.modules(&prediction.signature, None, LIMIT).unwrap();
    for file in wrapper.files(&prediction.signature, &modules).unwrap() {
        sandbox.write(&file.name, file.contents);
    }
    sandbox.tool("iverilog -o bench test_tb.v test.v").ok();
    // Twenty times 3 + 2 + 1, a last load of 3 + 2, and 8 + 3.
    sandbox.tool("vvp -n bench").ok().prints("PASS").prints("after 136 clocks");
    let check = Check {
        wrapper: &wrapper,
        faults: &faults,
        prediction: &prediction,
        files: vec![sandbox.path("test.v")],
        folder: &sandbox.path(""),
        source: &input,
        injected_faults: usize::MAX,
        time_limit: LIMIT,
    };
    check.run(&mut Checked::default(), &Silent).unwrap();
}
