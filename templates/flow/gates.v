module {{ circuit.name }} ({{ self::joined(ports().keys(), ", ") }});
{%- for (name, direction) in ports() %}
  {{ direction }} {{ name }};
{%- endfor %}
{%- for (held, _) in flip_flops() %}
  reg {{ held }};
{%- endfor %}
{%- for (net, _) in gates() %}
  wire {{ net }};
{%- endfor %}
{%- for (net, value) in gates() %}
  assign {{ net }} = {{ value }};
{%- endfor %}
{%- if let Some(clock) = clock() %}
{%- for (held, data) in flip_flops() %}
  always @(posedge {{ clock }}) {{ held }} <= {{ data }};
{%- endfor %}
{%- endif %}
endmodule
