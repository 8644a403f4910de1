// Puts a register on every port of a module, and needs three pins however wide that is. The inputs
// come from a shift register. The output registers are kept, so their paths are timed.
module {{ self::HARNESS_TOP }} (
  input  wire clk,
  input  wire serial_in,
  output wire serial_out
);

  reg [{{ inputs }}:0] inputs;
  wire [{{ outputs - 1 }}:0] outputs;
  (* keep *) reg [{{ outputs - 1 }}:0] captured;

  always @(posedge clk) inputs <= {serial_in, inputs} >> 1;
  (* keep *) always @(posedge clk) captured <= outputs;
  assign serial_out = captured[0];

  \{{ top }} measured (
{%- for (port, connection) in connections %}
    .\{{ port }} ({{ connection }}){% if !loop.last %},{% endif %}
{%- endfor %}
  );

endmodule
