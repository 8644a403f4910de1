{%- let name = wrapper.top.name -%}
// Test bench for the self-test {{ name }}. It prints PASS, or else FAIL and stops with an error.
// {{ self::STAMP }}. It needs no licence or notice.
//
// Every flip-flop starts unknown, and the circuit's own inputs stay so. Compile it with the wrapper
// and the models of its cells and black boxes:
//
//   iverilog -o bench {{ name }}_tb.v {{ name }}.v cells.v && vvp bench
`timescale 1ns / 1ps

module {{ name }}_tb;

  localparam HALF_PERIOD = 50;
  localparam [63:0] CLOCKS = 64'd{{ wrapper.plan.clocks() }};
{{ golden() }}

  reg clk = 1'b0;
  reg rst = 1'b1;
  reg start = 1'b0;
  reg [63:0] clocks;
  wire done, pass;
  wire [{{ golden.width() - 1 }}:0] signature;
{%- if let Some(rom) = wrapper.plan.external_rom() %}

  // The memory of seeds. Run the simulation in the folder of its image.
  reg [7:0] seeds [0:{{ rom.seeds.len() - 1 }}];
  reg [7:0] seed_data;
  wire [{{ rom.address_bits() - 1 }}:0] seed_address;
  initial $readmemh("{{ wrapper.image_name() }}", seeds);
  always @(posedge clk) seed_data <= seeds[seed_address];
{%- endif %}

  {{ name }} wrapper (
{{ instance() }}
  );

  task tick;
    begin
      #HALF_PERIOD clk = 1'b1;
      #HALF_PERIOD clk = 1'b0;
    end
  endtask

  initial begin
    repeat (2) tick;
    {rst, start} = 2'b01;
    tick;
    start = 1'b0;
    for (clocks = 0; done === 1'b0 && clocks <= CLOCKS; clocks = clocks + 1) tick;
    if (clocks == CLOCKS && pass === 1'b1 && signature === GOLDEN) begin
      $display("PASS: signature %h after %0d clocks", signature, clocks);
      $finish;
    end else begin
      $display("FAIL: signature %h and pass=%b after %0d clocks; expected %h after %0d",
               signature, pass, clocks, GOLDEN, CLOCKS);
      $fatal(1);
    end
  end

endmodule
