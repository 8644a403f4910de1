// Passes the inputs of a core, its clock too, through flip-flops that take them when the
// strobe changes. Version 5.006 of Verilator does not settle a combinational cycle that a
// top-level input disturbs.
module {{ self::STROBED_TOP }} (
  input wire mlca_strobe,
  input wire clk
{%- for slot in layout.inputs.slots %},
  input wire [{{ slot.bits.len() - 1 }}:0] {{ slot.port.name }}
{%- endfor %}
{%- for slot in layout.outputs.slots %},
  output wire [{{ slot.bits.len() - 1 }}:0] {{ slot.port.name }}
{%- endfor %}
);

  reg \clk-held = 0;
  always @(posedge mlca_strobe or negedge mlca_strobe) \clk-held <= clk;
{%- for slot in layout.inputs.slots %}
  reg [{{ slot.bits.len() - 1 }}:0] \{{ slot.port.name }}-held = 0;
  always @(posedge mlca_strobe or negedge mlca_strobe) \{{ slot.port.name }}-held <= {{ slot.port.name }};
{%- endfor %}

  {{ top }} \core-under-test (
    .{{ self::escaped(connections.name(port::CLOCK)) }}(\clk-held )
{%- for slot in layout.inputs.slots %},
    .{{ self::escaped(connections.name(slot.port.name)) }}(\{{ slot.port.name }}-held )
{%- endfor %}
{%- for tie in connections.ties %},
    .{{ self::escaped(tie.name) }}({{ tie.value.width() }}'h{{ "{:x}"|format(tie.value) }})
{%- endfor %}
{%- for slot in layout.outputs.slots %},
    .{{ self::escaped(connections.name(slot.port.name)) }}({{ slot.port.name }})
{%- endfor %}
  );

endmodule
