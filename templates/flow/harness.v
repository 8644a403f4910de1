// Puts a register on every port of a module, with few pins however wide that is. Buses come from a
// shift register. One-bit inputs have pins of their own, since a chain would tie the reset's
// register to the enable's. The output registers are kept, so their paths are timed.
module {{ self::HARNESS_TOP }} (
  input  wire clk,
  input  wire serial_in,
{%- if controls > 0 %}
  input  wire [{{ controls - 1 }}:0] control_pins,
{%- endif %}
  output wire serial_out
);
{% if controls > 0 %}
  reg [{{ controls - 1 }}:0] controls;
  always @(posedge clk) controls <= control_pins;
{% endif %}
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
