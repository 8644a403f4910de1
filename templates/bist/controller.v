{%- let stages = stages() -%}
{%- let loading = is_loading() -%}
{%- let has_closing = plan.schedule.closing_clocks() > 0 -%}
{%- let is_counted = plan.last_state.is_none() -%}
{%- let patterns = plan.patterns() -%}
{%- let counter = counter() -%}
{%- let pattern_bits = counter.bits -%}
// Counts the patterns and the shifts, and gives the verdict.
module {{ name }} (
  input  wire clk,
  input  wire rst,
  input  wire start,
  input  wire [{{ golden.width() - 1 }}:0] signature,
{%- if !is_counted %}
  input  wire is_last,
{%- endif %}
  output wire clear,
  output reg  running,
  output wire testing,
  output wire shifting,
  output wire unloading,
  output wire holding,
  output wire ending,
{%- if let Some(rom) = plan.rom %}
  output wire seeding,
  output wire [{{ rom.address_bits() - 1 }}:0] seed_address,
{%- endif %}
  output reg  done,
  output wire pass
);
{% if is_counted %}
  reg [{{ pattern_bits - 1 }}:0] captured;
{%- endif %}
{%- for stage in stages.iter() %}
  reg [{{ stage.bits - 1 }}:0] {{ stage.name }}s;
  reg in_{{ stage.name }} = 1'b0;
{%- if loop.first %}
  // Before the first capture, the chains hold whatever the circuit left in them.
  reg has_captured;
{%- endif %}
  wire is_last_{{ stage.name }} = in_{{ stage.name }} && {{ stage.name }}s == {{ stage.bits }}'d{{ stage.last }};
{%- endfor %}
{%- for name in skipped() %}
  wire in_{{ name }} = 1'b0;
{%- endfor %}
{%- if stages.is_empty() %}
  wire has_captured = 1'b0;
{%- endif %}
{%- if is_counted %}
{%- if let Some(stage) = stages.last() %}
  wire is_last = is_last_{{ stage.name }} && captured == {{ counter.after(*patterns) }};
{%- else %}
  wire is_last = captured == {{ counter.after(patterns - 1) }};
{%- endif %}
{%- endif %}
{%- if has_closing %}
  // Busy lasts from the start to the end of the reset, so that it has no glitch in between.
  reg busy = 1'b0;
  reg [{{ closing_bits() - 1 }}:0] reset_clocks;
{%- else %}
  wire busy = running;
{%- endif %}

  initial {running, done} = 2'b00;

  // With `rst` high these are low, even while the flip-flops are unknown and the clock is stopped.
  assign testing = running & ~rst;
  assign shifting = {{ loading }} & ~rst;
  assign holding = busy & ~rst;
  assign ending = holding & ~running{{ and_resetting() }};
  assign unloading = {{ loading }} & has_captured;
  assign clear = rst | (start & ~busy);
  assign pass = done && signature == {{ self::verilog_literal(golden) }};
{%- if let Some(rom) = plan.rom %}
{%- let low = rom.patterns_per_seed.ilog2() as usize %}

  // The count starts so that its high bits reach 0 just before the first seed is due.
  wire has_seed = captured[{{ pattern_bits - 1 }}:{{ low }}] < {{ pattern_bits - low }}'d{{ rom.seeds.len() }};
  assign seed_address = has_seed ? captured[{{ low + rom.address_bits() - 1 }}:{{ low }}] : {{ rom.address_bits() }}'d0;
  assign seeding = has_seed && !{{ loading }} && &captured[{{ low - 1 }}:0];
{%- endif %}

  always @(posedge clk) begin
    if (clear) begin
      running <= ~rst;
      done <= 1'b0;
{%- if is_counted %}
      captured <= {{ counter.after(0) }};
{%- endif %}
{%- for stage in stages.iter() %}
      {{ stage.name }}s <= {{ stage.bits }}'d0;
      in_{{ stage.name }} <= {% if loop.first %}~rst{% else %}1'b0{% endif %};
{%- endfor %}
{%- if !stages.is_empty() %}
      has_captured <= 1'b0;
{%- endif %}
{%- if has_closing %}
      busy <= ~rst;
      reset_clocks <= 0;
{%- endif %}
    end else if (running) begin
      running <= ~is_last;
{%- if is_counted %}
      if (!{{ loading }}) captured <= captured + {{ pattern_bits }}'d1;
{%- endif %}
{%- for stage in stages.iter() %}
      {{ stage.name }}s <= in_{{ stage.name }} ? {{ stage.name }}s + {{ stage.bits }}'d1 : {{ stage.bits }}'d0;
      in_{{ stage.name }} <= {{ stage.next }};
{%- endfor %}
{%- if !stages.is_empty() %}
      has_captured <= has_captured | ~{{ loading }};
{%- endif %}
{%- if has_closing %}
    end else if (busy) begin
      reset_clocks <= reset_clocks + 1'b1;
      busy <= ~{{ is_last_closing() }};
      done <= {{ is_last_closing() }};
{%- else %}
      done <= is_last;
{%- endif %}
    end
  end

endmodule
