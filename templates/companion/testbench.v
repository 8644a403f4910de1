{%- let name = bench.design.name.as_str() -%}
{%- let extension = bench.design.language.extension() -%}
// Test bench for {{ name }}. It prints PASS, or stops with $fatal.
// {{ self::STAMP }}. Run it with either of:
//   $ iverilog -g2012 -o bench *.{{ extension }} && vvp bench
//   $ verilator --binary -o bench *.{{ extension }} && obj_dir/bench
{% if let Some(timescale) = bench.design.timescale %}
`timescale {{ timescale }}
{% endif %}
module {{ name }}_tb;

  reg clk = 1'b0;
{%- for slot in bench.slots() %}
  {% if slot.port.is_output %}wire{% else %}reg{% endif %} {{ self::verilog_range(slot) }}{{ slot.port.name }};
{%- endfor %}
  integer clocks_done = 0;

  {{ name }} core_under_test (
    .clk(clk)
{%- for slot in bench.slots() %},
    .{{ slot.port.name }}({{ slot.port.name }})
{%- endfor %}
  );

  // Holds the inputs for some clocks, then compares the outputs.
  task check(
    input integer clocks
{%- for slot in bench.slots() %},
    input {{ self::verilog_range(slot) }}{{ slot.port.name }}_value
{%- endfor %}
  );
    begin
{%- for slot in bench.layout.inputs.slots %}
      {{ slot.port.name }} = {{ slot.port.name }}_value;
{%- endfor %}
      repeat (clocks) begin
        #1 clk = 1'b1;
        #1 clk = 1'b0;
      end
      clocks_done = clocks_done + clocks;
{%- for slot in bench.layout.outputs.slots %}
      if ({{ slot.port.name }} !== {{ slot.port.name }}_value) begin
        $fatal(1, "FAIL after %0d clocks: {{ slot.port.name }} is %h, expected %h",
               clocks_done, {{ slot.port.name }}, {{ slot.port.name }}_value);
      end
{%- endfor %}
    end
  endtask

  initial begin
{%- for call in bench.calls %}
{{ call }}
{%- endfor %}
    $display("PASS: %0d clocks", clocks_done);
    $finish;
  end

endmodule
