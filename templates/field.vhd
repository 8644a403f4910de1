{%- let bits = field.bits.clone() %}
  subtype gf_element is std_logic_vector({{ bits - 1 }} downto 0);
  subtype gf_tables is std_logic_vector({{ (bits << bits) - 1 }} downto 0);

  -- TIMES_k holds the truth table of each bit of k * v modulo {{ field.q }}, bit 0 lowest. It also
  -- covers the codes v that no cell normally holds.
{%- for (factor, table) in core.tables %}
{{ self::constant(format!("TIMES_{factor}").as_str(), table) }}
{%- endfor %}

  function gf_times (gf_table : gf_tables; gf_a : gf_element) return gf_element is
    variable gf_column : unsigned({{ (1 << bits) - 1 }} downto 0);
    variable gf_product : gf_element;
  begin
    for gf_bit in gf_element'range loop
      gf_column := unsigned(gf_table({{ 1 << bits }} * gf_bit + {{ (1 << bits) - 1 }} downto {{ 1 << bits }} * gf_bit));
      gf_column := shift_right(gf_column, to_integer(unsigned(gf_a)));
      gf_product(gf_bit) := gf_column(0);
    end loop;
    return gf_product;
  end function;
{%- if core.has_field_addition() %}

  function gf_add (gf_a, gf_b : gf_element) return gf_element is
    variable gf_sum : unsigned({{ bits }} downto 0);
  begin
    gf_sum := resize(unsigned(gf_a), {{ bits + 1 }}) + unsigned(gf_b);
    if gf_sum >= {{ field.q }} then
      gf_sum := gf_sum - {{ field.q }};
    end if;
    return std_logic_vector(gf_sum({{ bits - 1 }} downto 0));
  end function;
{%- endif %}
