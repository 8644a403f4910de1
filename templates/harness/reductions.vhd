-- The reductions of std_logic_misc as loops, since GHDL 2.0 cannot synthesize the originals.

library ieee;
use ieee.std_logic_1164.all;

package mlca_reductions is
{%- for (name, _) in self::REDUCTIONS %}
  function {{ name }}_reduce(bits : std_ulogic_vector) return std_ulogic;
{%- endfor %}
end package;

package body mlca_reductions is
{%- for (name, operator) in self::REDUCTIONS %}
  function {{ name }}_reduce(bits : std_ulogic_vector) return std_ulogic is
    variable result : std_ulogic := '{% if operator.starts_with("and") %}1{% else %}0{% endif %}';
  begin
    for i in bits'range loop
      result := result {{ operator }} bits(i);
    end loop;
    return {% if operator != name %}not {% endif %}result;
  end function;
{%- endfor %}
end package body;
