{{ self::header(design, "--") }}

library ieee;
use ieee.std_logic_1164.all;
{%- if core.field.is_some() %}
use ieee.numeric_std.all;
{%- endif %}

entity {{ design.name }} is
  port (
{%- for port in core.ports %}
    {{ "{:<8}"|format(port.name) }} : {% if port.is_output %}out{% else %}in {% endif %} {{ self::type_of(*port.range) }}
    {%- if !loop.last %};{% endif %}
{%- endfor %}
  );
end entity;

architecture rtl of {{ design.name }} is
{%- for (name, value) in core.constants %}
{{ self::constant(name, value) }}
{%- endfor %}

  signal state_q : {{ self::type_of(Some(design.width())) }}
  {%- if core.reset.is_none() %} := SEED_STATE{% endif %};
{%- for net in core.nets %}
  signal {{ net.name }} : {{ self::type_of(*net.range) }};
{%- endfor %}
{%- for net in core.nets %}
{%- if net.is_kept %}
  attribute keep : boolean;
  attribute keep of {{ net.name }} : signal is true;
{%- endif %}
{%- endfor %}
{%- if let Some(field) = core.field %}
{% include "field.vhd" %}
{%- endif %}
begin
{%- for block in core.blocks %}
  -- {{ block.comment }}
{%- for assignment in block.assignments %}
{{ self::assignment(assignment) }}
{%- endfor %}
{% endfor %}
  -- {{ core.register_comment }}
{%- if let Some(reset) = core.asynchronous_reset() %}
  process (clk, {{ reset.name }})
  begin
    if {{ reset.name }} = '{% if reset.is_active_low %}0{% else %}1{% endif %}' then
      state_q <= SEED_STATE;
    elsif rising_edge(clk) then
{%- else %}
  process (clk)
  begin
    if rising_edge(clk) then
{%- endif %}
{{ self::updates(core) }}
    end if;
  end process;
{%- for block in core.outputs %}
{% if !block.comment.is_empty() %}
  -- {{ block.comment }}
{%- endif %}
{%- for assignment in block.assignments %}
{{ self::assignment(assignment) }}
{%- endfor %}
{%- endfor %}
end architecture;
