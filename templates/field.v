{%- let bits = field.bits() %}
{%- let stride = self::table_stride(field.bits()) %}
  // Entry v of TIMES_k is k * v modulo {{ field.order() }}, also for the codes that no cell normally holds.
  function automatic [{{ bits - 1 }}:0] gf_times(input [{{ (stride << bits) - 1 }}:0] gf_table, input [{{ bits - 1 }}:0] gf_a);
    gf_times = gf_table[{gf_a, {{ stride.ilog2() }}'d0} +: {{ bits }}];
  endfunction
{%- if core.has_field_addition() %}

  function automatic [{{ bits - 1 }}:0] gf_add(input [{{ bits - 1 }}:0] gf_a, input [{{ bits - 1 }}:0] gf_b);
    reg [{{ bits }}:0] gf_sum;
    begin
      gf_sum = {1'b0, gf_a} + {1'b0, gf_b};
      gf_add = gf_sum[{{ bits - 1 }}:0] - (gf_sum >= {{ bits + 1 }}'d{{ field.order() }} ? {{ bits }}'d{{ field.order() }} : {{ bits }}'d0);
    end
  endfunction
{%- endif %}
