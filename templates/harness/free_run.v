// Gives any design the same ports. The inputs pass through flip-flops, which take them when the
// strobe changes: version 5.006 of Verilator does not settle a cycle that a top-level input disturbs.
module {{ self::BENCH_TOP }} (
  input wire strobe,
  // At least 65 bits each, so that both are arrays in C++.
  input wire [{{ idle.width() + 64 }}:0] inputs,
  output wire [{{ hardware.pins.output_bits() + 64 }}:0] outputs
);

  reg [{{ idle.width() - 1 }}:0] held = {{ idle.width() }}'h{{ "{:x}"|format(idle) }};
  always @(posedge strobe or negedge strobe) held <= inputs[{{ idle.width() - 1 }}:0];
{%- for port in hardware.pins.inputs %}
  wire [{{ port.bits.len() - 1 }}:0] in{{ loop.index }} = held[{{ port.bits.start }} +: {{ port.bits.len() }}];
{%- endfor %}

  {{ top }} \design-under-test (
{%- for port in hardware.pins.inputs %}
    .{{ self::escaped(port.name) }}(in{{ loop.index }}),
{%- endfor %}
{%- for port in hardware.pins.outputs %}
    .{{ self::escaped(port.name) }}(outputs[{{ port.bits.start }} +: {{ port.bits.len() }}]){% if !loop.last %},{% endif %}
{%- endfor %}
  );

endmodule
