// Passes the inputs of a core, its clock too, through flip-flops that take them when the
// strobe changes. Version 5.006 of Verilator does not settle a combinational cycle that a
// top-level input disturbs.
module {{ self::STROBED_TOP }} (
  input wire mlca_strobe,
  input wire clk
{%- for field in layout.inputs.fields %},
  input wire [{{ field.bits.len() - 1 }}:0] {{ field.port.name }}
{%- endfor %}
{%- for tie in ties %},
  input wire [{{ tie.value.width() - 1 }}:0] {{ tie.name }}
{%- endfor %}
{%- for field in layout.outputs.fields %},
  output wire [{{ field.bits.len() - 1 }}:0] {{ field.port.name }}
{%- endfor %}
);

  reg \clk-held = 0;
  always @(posedge mlca_strobe or negedge mlca_strobe) \clk-held <= clk;
{%- for field in layout.inputs.fields %}
  reg [{{ field.bits.len() - 1 }}:0] \{{ field.port.name }}-held = 0;
  always @(posedge mlca_strobe or negedge mlca_strobe) \{{ field.port.name }}-held <= {{ field.port.name }};
{%- endfor %}

  {{ top }} \core-under-test (
    .clk(\clk-held )
{%- for field in layout.inputs.fields %},
    .{{ field.port.name }}(\{{ field.port.name }}-held )
{%- endfor %}
{%- for tie in ties %},
    .{{ tie.name }}({{ tie.name }})
{%- endfor %}
{%- for field in layout.outputs.fields %},
    .{{ field.port.name }}({{ field.port.name }})
{%- endfor %}
  );

endmodule
