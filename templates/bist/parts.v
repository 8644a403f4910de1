{%- let plan = wrapper.plan -%}
{%- let is_scanned = plan.chains > 0 -%}
{%- let resets_after = plan.options.resets_after -%}
{%- let is_counted = plan.last_state.is_none() -%}
{%- let results = plan.design.circuit.primary_outputs() -%}
{%- let patterns = plan.patterns() -%}
{%- let counter = Counter::new(plan) -%}
{%- let pattern_bits = counter.bits -%}
{%- let shift_bits = self::bits_for(plan.chain_length as u64) %}
// Counts the patterns and the shifts, and gives the verdict.
module {{ wrapper.module_name("controller") }} (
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
{%- if let Some(store) = plan.store %}
  output wire seeding,
  output wire [{{ store.address_bits() - 1 }}:0] seed_address,
{%- endif %}
  output reg  done,
  output wire pass
);
{% if is_counted %}
  reg [{{ pattern_bits - 1 }}:0] captured;
{%- endif %}
{%- if is_scanned %}
  reg [{{ shift_bits - 1 }}:0] shifts;
  reg in_shift = 1'b0;
  // Before the first capture, the chains hold whatever the circuit left in them.
  reg has_captured;
  wire is_last_shift = in_shift && shifts == {{ shift_bits }}'d{{ plan.chain_length - 1 }};
{%- else %}
  wire in_shift = 1'b0;
  wire has_captured = 1'b0;
{%- endif %}
{%- if is_counted && is_scanned %}
  wire is_last = is_last_shift && captured == {{ counter.after(*patterns) }};
{%- else if is_counted %}
  wire is_last = captured == {{ counter.after(patterns - 1) }};
{%- endif %}
{%- if resets_after %}
  // Busy lasts from the start to the end of the reset, so that it has no glitch in between.
  reg busy = 1'b0;
  reg [{{ self::RESET_CLOCKS.ilog2() - 1 }}:0] reset_clocks;
{%- else %}
  wire busy = running;
{%- endif %}

  initial {running, done} = 2'b00;

  // With `rst` high these are low, even while the flip-flops are unknown and the clock is stopped.
  assign testing = running & ~rst;
  assign shifting = in_shift & ~rst;
  assign holding = busy & ~rst;
  assign ending = holding & ~running;
  assign unloading = in_shift & has_captured;
  assign clear = rst | (start & ~busy);
  assign pass = done && signature == {{ self::verilog_literal(golden) }};
{%- if let Some(store) = plan.store %}
{%- let low = store.patterns_per_seed.ilog2() as usize %}

  // The count starts so that its high bits reach 0 just before the first seed is due.
  wire has_seed = captured[{{ pattern_bits - 1 }}:{{ low }}] < {{ pattern_bits - low }}'d{{ store.seeds.len() }};
  assign seed_address = has_seed ? captured[{{ low + store.address_bits() - 1 }}:{{ low }}] : {{ store.address_bits() }}'d0;
  assign seeding = has_seed && !in_shift && &captured[{{ low - 1 }}:0];
{%- endif %}

  always @(posedge clk) begin
    if (clear) begin
      running <= ~rst;
      done <= 1'b0;
{%- if is_counted %}
      captured <= {{ counter.after(0) }};
{%- endif %}
{%- if is_scanned %}
      shifts <= {{ shift_bits }}'d0;
      in_shift <= ~rst;
      has_captured <= 1'b0;
{%- endif %}
{%- if resets_after %}
      busy <= ~rst;
      reset_clocks <= 0;
{%- endif %}
    end else if (running) begin
      running <= ~is_last;
{%- if is_counted %}
      if (!in_shift) captured <= captured + {{ pattern_bits }}'d1;
{%- endif %}
{%- if is_scanned %}
      shifts <= in_shift ? shifts + {{ shift_bits }}'d1 : {{ shift_bits }}'d0;
      in_shift <= ~is_last_shift;
      has_captured <= has_captured | ~in_shift;
{%- endif %}
{%- if resets_after %}
    end else if (busy) begin
      reset_clocks <= reset_clocks + 1'b1;
      busy <= ~&reset_clocks;
      done <= &reset_clocks;
{%- else %}
      done <= is_last;
{%- endif %}
    end
  end

endmodule

// The pattern generator, which waits in its seed while no test runs.
module {{ wrapper.module_name("patterns") }} (
  input  wire clk,
  input  wire running,
{%- if plan.store.is_some() %}
  input  wire seeding,
  input  wire [{{ self::SEED_BITS - 1 }}:0] seed,
{%- endif %}
{%- if !is_counted %}
  output wire is_last,
{%- endif %}
  output reg  [{{ plan.driven.len() + plan.chains - 1 }}:0] channels
);

  // Passed on as one word, since Icarus takes quadratic time on bits that change one by one.
  wire [{{ plan.driven.len() + plan.chains - 1 }}:0] sums;
  always @* channels = sums;

  wire [{{ plan.generator.width() - 1 }}:0] cells;
{%- if plan.store.is_some() %}
{{ flips() }}
{%- endif %}

  {{ plan.generator.name }} generator (
    .clk(clk), .rst(~running), .en(1'b1), .state(cells),
{%- if plan.store.is_some() %}
    .load(1'b0), .shift(1'b0), .scan_in(1'b0), .scan_out(), .compact(seeding), .data(flips),
{%- endif %}
    .channels(sums[{{ plan.driven.len() + plan.chains - 1 }}:{{ plan.input_taps.len() }}])
  );
{%- if let Some(state) = plan.last_state %}
  assign is_last = cells == {{ self::verilog_literal(state) }};
{%- endif %}
{%- for line in input_channels() %}
{{ line }}
{%- endfor %}

endmodule
{%- if let Some(store) = plan.store %}
{%- if !store.is_external %}

// The stored seeds. Each comes a clock after its address, as from a block RAM.
module {{ wrapper.module_name("seeds") }} (
  input  wire clk,
  input  wire [{{ store.address_bits() - 1 }}:0] address,
  output reg  [{{ self::SEED_BITS - 1 }}:0] seed
);

  always @(posedge clk) begin
    case (address)
{%- for row in store.seeds.chunks(3) %}
{%- let first = 3 * loop.index0 %}
     {% for seed in row %} {{ store.address_bits() }}'d{{ first + loop.index0 }}: seed <= 8'h{{ "{:02x}"|format(seed) }};{% endfor %}
{%- endfor %}
      default: seed <= 8'h00;
    endcase
  end

endmodule
{%- endif %}
{%- endif %}

// Compacts what is observed in a capture, and the ends of the chains in a shift.
module {{ wrapper.module_name("observer") }} (
  input  wire clk,
  input  wire clear,
  input  wire running,
  input  wire shifting,
  input  wire unloading,
{%- if results > 0 %}
  input  wire [{{ results - 1 }}:0] observed,
{%- endif %}
{%- if is_scanned %}
  input  wire [{{ plan.chains - 1 }}:0] chain_ends,
{%- endif %}
  output wire [{{ golden.width() - 1 }}:0] signature
);

  wire [{{ sums() - 1 }}:0] observed_sums, chain_ends_sums;
  wire [{{ sums() - 1 }}:0] sums =
      observed_sums & { {{- sums() }}{~shifting}} | chain_ends_sums & { {{- sums() }}{unloading}};
{% for line in folded("observed", 0, *results) %}
{{ line }}
{%- endfor %}
{%- for line in folded("chain_ends", *results, *plan.chains) %}
{{ line }}
{%- endfor %}

  {{ plan.compactor.name }} compactor (
    .clk(clk), .rst(clear), .en(running), .state(signature),
    .data({% if data_width() > sums() %}{ {{- data_width() - sums() }}'d0, sums}{% else %}sums{% endif %})
  );

endmodule
{%- for selector in wrapper.selectors %}

// {{ selector.purpose }}
module {{ wrapper.module_name(selector.name) }} (
    input wire select
{%- for row in selector.rows %},
  input wire functional_{{ loop.index0 }},{% if row.test.is_some() %} test_{{ loop.index0 }},{% endif %} output wire selected_{{ loop.index0 }}
{%- endfor %}
);
{% for row in selector.rows %}
  assign selected_{{ loop.index0 }} = select ? {% if row.test.is_none() %}1'b{{ row.inverts as u8 }}{% else %}{% if row.inverts %}~{% endif %}test_{{ loop.index0 }}{% endif %} : functional_{{ loop.index0 }};
{%- endfor %}

endmodule
{%- endfor %}
{%- if wrapper.lockups > 0 %}

// Delays the bits that are shifted from one clock to another by half a period.
module {{ wrapper.module_name("lockups") }} (
  input  wire clk,
  input  wire [{{ wrapper.lockups - 1 }}:0] early,
  output reg  [{{ wrapper.lockups - 1 }}:0] late
);

  always @(negedge clk) late <= early;

endmodule
{%- endif %}
{%- if wrapper.held_outputs > 0 %}

// Outputs keep the values that they had when the test started.
module {{ wrapper.module_name("isolation") }} (
  input  wire clk,
  input  wire holding,
  input  wire [{{ wrapper.held_outputs - 1 }}:0] functional,
  output wire [{{ wrapper.held_outputs - 1 }}:0] held
);

  reg [{{ wrapper.held_outputs - 1 }}:0] last;

  assign held = holding ? last : functional;
  always @(posedge clk) last <= held;

endmodule
{%- endif %}
{% for core in cores %}
{{ core }}
{%- endfor %}
