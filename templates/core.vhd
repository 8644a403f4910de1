{{ self::header(design, "--") }}

library ieee;
use ieee.std_logic_1164.all;
{%- if core.field.is_some() %}
use ieee.numeric_std.all;
{%- endif %}

entity {{ design.name }} is
{%- if let Some(parameter) = design.seed_parameter %}
  generic (
{{ self::generic(parameter.name, design.seed) }}
  );
{%- endif %}
  port (
{%- for port in core.ports %}
    {{ "{:<8}"|format(port.name) }} : {% if port.is_output %}out{% else %}in {% endif %} {{ self::type_of(*port.range) }}
    {%- if !loop.last %};{% endif %}
{%- endfor %}
  );
end entity;

architecture rtl of {{ design.name }} is
{%- for (name, value) in core.constants %}
{%- if let Some(parameter) = core.parameter_for(name) %}
  constant {{ name }} : {{ self::type_of(Some(value.width())) }} := {{ parameter }};
{%- else %}
{{ self::constant(name, value) }}
{%- endif %}
{%- endfor %}
{%- if let Some(parameter) = design.seed_parameter %}
{%- if let Some(lockup) = parameter.lockup %}

  -- A bad seed stops elaboration, since 0 is not positive.
{{ self::constant("BAD_SEED", lockup) }}
  constant SEED_IS_NOT_THE_LOCK_UP_STATE : positive := boolean'pos({{ parameter.name }} /= BAD_SEED);
{%- endif %}
{%- endif %}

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
{%- if let (Some(parameter), Some(field)) = (design.seed_parameter.as_ref(), core.field) %}
  g_cell : for place in 0 to {{ design.width() / field.bits - 1 }} generate
    constant SEED_IS_IN_THE_FIELD : natural range 0 to {{ field.q - 1 }} :=
        to_integer(unsigned({{ parameter.name }}({{ field.bits }} * place + {{ field.bits - 1 }} downto {{ field.bits }} * place)));
  begin
  end generate;
{% endif %}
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
