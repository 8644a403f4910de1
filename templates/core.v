{% if is_embedded %}{{ self::embedded_header(design) }}{% else %}{{ self::header(design, "//") }}{% endif %}
{% if let Some(timescale) = design.timescale %}
`timescale {{ timescale }}
{% endif %}
module {{ design.name }}
{%- if let Some(parameter) = design.seed_parameter %} #(
  parameter [{{ design.width() - 1 }}:0] {{ parameter.name }} = {{ self::literal(design.seed) }}
){% endif %} (
{%- for port in core.ports %}
  {% if port.is_output %}output{% else %}input {% endif %} {{ keyword("wire") }} {{ range(*port.range) }} {{ port.name }}
  {%- if !loop.last %},{% endif %}
{%- endfor %}
);
{% for (name, value) in core.constants %}
  localparam [{{ value.width() - 1 }}:0] {{ name }} = {% if let Some(parameter) = core.parameter_for(name) %}{{ parameter }}{% else %}{{ self::literal(value) }}{% endif %};
{%- endfor %}
{%- if let Some(parameter) = design.seed_parameter %}
{%- if let Some(lockup) = parameter.lockup %}

  // A bad seed stops elaboration, since it asks for a module that does not exist.
  localparam [{{ design.width() - 1 }}:0] BAD_SEED = {{ self::literal(lockup) }};
  generate
    if ({{ parameter.name }} == BAD_SEED) begin : g_lockup
      SEED_is_the_lock_up_state stop ();
    end
{%- if let Some(field) = core.field %}
    genvar place;
    for (place = 0; place < {{ design.width() }}; place = place + {{ field.bits }}) begin : g_cell
      if ({{ parameter.name }}[place +: {{ field.bits }}] > {{ field.bits }}'d{{ field.q - 1 }}) begin : g_unused_code
        SEED_has_a_cell_outside_the_field stop ();
      end
    end
{%- endif %}
  endgenerate
{%- endif %}
{%- endif %}

  {{ keyword("reg ") }} {{ range(Some(design.width())) }} state_q
  {%- if core.reset.is_none() && is_systemverilog() %} = SEED_STATE{% endif %};
{%- for net in core.nets %}
  {% if net.is_kept %}(* keep *) {% endif %}{{ keyword("wire") }} {{ range(*net.range) }} {{ net.name }};
{%- endfor %}
{%- if let Some(field) = core.field %}
{% include "field.v" %}
{%- endif %}
{% for block in core.blocks %}
  // {{ block.comment }}
{%- for assignment in block.assignments %}
{{ self::assignment(assignment) }}
{%- endfor %}
{% endfor %}
{%- if core.reset.is_none() && !is_systemverilog() %}
  initial state_q = SEED_STATE;
{% endif %}
  // {{ core.register_comment }}
  always{% if is_systemverilog() %}_ff{% endif %} @(posedge clk
  {%- if let Some(reset) = core.asynchronous_reset() %} or {% if reset.is_active_low %}negedge{% else %}posedge{% endif %} {{ reset.name }}
  {%- endif %}) begin
{%- for (opening, value) in branches() %}
{%- if opening.is_empty() %}
    {{ value }}
{%- else %}
    {% if !loop.first %}end {% endif %}{{ opening }} begin
      {{ value }}
{%- if loop.last %}
    end
{%- endif %}
{%- endif %}
{%- endfor %}
  end
{% for block in core.outputs %}
{%- if !block.comment.is_empty() %}
  // {{ block.comment }}
{%- endif %}
{%- for assignment in block.assignments %}
{{ self::assignment(assignment) }}
{%- endfor %}
{% endfor %}
{%- if design.assertions %}
`ifndef SYNTHESIS
{%- for (name, value) in core.assertion_constants %}
  localparam [{{ value.width() - 1 }}:0] {{ name }} = {{ self::literal(value) }};
{%- endfor %}
{%- for assertion in self::assertions(design) %}
{{ assertion }}
{%- endfor %}
`endif
{% endif %}
endmodule
