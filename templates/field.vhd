{%- let bits = field.bits() %}
{%- let stride = self::table_stride(field.bits()) %}
  subtype gf_element is std_logic_vector({{ bits - 1 }} downto 0);

  -- Entry v of TIMES_k is k * v modulo {{ field.order() }}, also for the codes that no cell normally holds.
  function gf_times (gf_table : std_logic_vector; gf_a : gf_element) return gf_element is
    variable gf_moved : unsigned(gf_table'range);
  begin
    gf_moved := shift_right(unsigned(gf_table), {{ stride }} * to_integer(unsigned(gf_a)));
    return std_logic_vector(gf_moved({{ bits - 1 }} downto 0));
  end function;
{%- if core.has_field_addition() %}

  function gf_add (gf_a, gf_b : gf_element) return gf_element is
    variable gf_sum : unsigned({{ bits }} downto 0);
  begin
    gf_sum := resize(unsigned(gf_a), {{ bits + 1 }}) + unsigned(gf_b);
    if gf_sum >= {{ field.order() }} then
      gf_sum := gf_sum - {{ field.order() }};
    end if;
    return std_logic_vector(gf_sum({{ bits - 1 }} downto 0));
  end function;
{%- endif %}
