{%- let top = design.width() - 1 -%}
// Checker for the core {{ design.name }}
// {{ self::STAMP }}. Use it freely: no licence or notice is required.
//
// At each rising edge {% if design.reset.port().is_some() %}after the first reset, {% endif %}it compares every output with the C model's,
// and stops the simulation if one differs. Compile it with
//
//   {{ design.name }}_dpi.c
//
// and put this in your test bench, to check every instance of the core:
//
//   bind {{ design.name }}
//     {{ design.name }}_checker {% if design.seed_parameter.is_some() %}#(.SEED(SEED)) {% endif %}mlca_checker (.*);
{% if let Some(timescale) = design.timescale %}
`timescale {{ timescale }}
{% endif %}
module {{ design.name }}_checker
{%- if design.seed_parameter.is_some() %} #(
  parameter bit [{{ top }}:0] SEED = {{ self::literal(design.seed) }}
){% endif %} (
{%- for port in design.ports() %}
  input logic {% if let Some(width) = port.range %}[{{ width - 1 }}:0] {% endif %}{{ port.name }}{% if !loop.last %},{% endif %}
{%- endfor %}
);
{% if design.seed_parameter.is_none() %}
  localparam bit [{{ top }}:0] SEED = {{ self::literal(design.seed) }};
{% endif %}
  import "DPI-C" {{ design.name }}_dpi_clock = function void model_clock(
    input  bit [{{ top }}:0] seed_parameter,
    input  bit [{{ top }}:0] state_before,
{%- for port in self::inputs(design) %}
    input  bit [{{ port.width() - 1 }}:0] given_{{ port.name }},
{%- endfor %}
{%- for port in self::outputs(design) %}
    output bit [{{ port.width() - 1 }}:0] expected_{{ port.name }},
{%- endfor %}
    output bit [{{ top }}:0] state_after
  );

  bit [{{ top }}:0] model_q = SEED;
  bit is_armed = 1'b{{ design.reset.port().is_none() as u8 }};
  // A test bench can read this, to be sure that something was compared.
  longint unsigned compared_clocks = 0;

  function automatic bit [{{ top }}:0] compare_and_step();
{%- for port in self::outputs(design) %}
    bit [{{ port.width() - 1 }}:0] model_{{ port.name }};
{%- endfor %}
    bit [{{ top }}:0] model_d;
{{ call() }}
{%- for port in self::outputs(design) %}
    if (is_armed && {{ port.name }} !== model_{{ port.name }}) begin
      $fatal(1, "%m: after %0d clocks {{ port.name }} is %h, and the model has %h",
             compared_clocks, {{ port.name }}, model_{{ port.name }});
    end
{%- endfor %}
    return model_d;
  endfunction
{% if let (Some(in_reset), Some(reset), true) = (in_reset(), design.reset.port(), design.reset.is_async()) %}
  always @(posedge clk or {% if design.reset.is_low() %}negedge{% else %}posedge{% endif %} {{ reset }}) begin
    if ({{ in_reset }}) begin
      model_q <= SEED;
      is_armed <= 1'b1;
    end else begin
      model_q <= compare_and_step();
      compared_clocks <= compared_clocks + 64'(is_armed);
    end
  end
{%- else %}
  always @(posedge clk) begin
    model_q <= compare_and_step();
    compared_clocks <= compared_clocks + 64'(is_armed);
{%- if let Some(in_reset) = in_reset() %}
    if ({{ in_reset }}) is_armed <= 1'b1;
{%- endif %}
  end
{%- endif %}

  final if (compared_clocks == 0) $warning("%m: nothing was compared");

endmodule
