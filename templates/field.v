{%- let bits = field.bits.clone() %}
  // TIMES_k holds the truth table of each bit of k * v modulo {{ field.q }}, bit 0 lowest. It also
  // covers the codes v that no cell normally holds.
{%- for (factor, table) in core.tables %}
  localparam [{{ table.width() - 1 }}:0] TIMES_{{ factor }} = {{ self::literal(table) }};
{%- endfor %}

  function automatic [{{ bits - 1 }}:0] gf_times(input [{{ (bits << bits) - 1 }}:0] gf_table, input [{{ bits - 1 }}:0] gf_a);
    reg [{{ (1 << bits) - 1 }}:0] gf_column;
    begin
{%- for bit in 0..bits %}
      gf_column = gf_table[{{ ((bit + 1) << bits) - 1 }}:{{ bit << bits }}];
      gf_times[{{ bit }}] = gf_column[gf_a];
{%- endfor %}
    end
  endfunction
{%- if core.has_field_addition() %}

  function automatic [{{ bits - 1 }}:0] gf_add(input [{{ bits - 1 }}:0] gf_a, input [{{ bits - 1 }}:0] gf_b);
    reg [{{ bits }}:0] gf_sum;
    begin
      gf_sum = {1'b0, gf_a} + {1'b0, gf_b};
      gf_add = gf_sum[{{ bits - 1 }}:0] - (gf_sum >= {{ bits + 1 }}'d{{ field.q }} ? {{ bits }}'d{{ field.q }} : {{ bits }}'d0);
    end
  endfunction
{%- endif %}
