{%- let plan = wrapper.plan -%}
{%- let results = plan.design.circuit.primary_outputs() %}
{{ controller }}
// The pattern generator, which waits in its seed while no test runs.
module {{ wrapper.module_name("patterns") }} (
  input  wire clk,
  input  wire running,
{%- if plan.rom.is_some() %}
  input  wire seeding,
  input  wire [{{ self::SEED_BITS - 1 }}:0] seed,
{%- endif %}
{%- if plan.last_state.is_some() %}
  output wire is_last,
{%- endif %}
  output reg  [{{ plan.channels() - 1 }}:0] channels
);

  // Passed on as one word, since Icarus takes quadratic time on bits that change one by one.
  wire [{{ plan.channels() - 1 }}:0] sums;
  always @* channels = sums;

  wire [{{ plan.generator.width() - 1 }}:0] cells;
{%- if plan.rom.is_some() %}
{{ flips() }}
{%- endif %}

  {{ plan.generator.name }} generator (
    .clk(clk), .rst(~running), .en(1'b1), .state(cells),
{%- if plan.rom.is_some() %}
    .load(1'b0), .shift(1'b0), .scan_in(1'b0), .scan_out(), .compact(seeding), .data(flips),
{%- endif %}
    .channels(sums[{{ plan.channels() - 1 }}:{{ plan.input_taps.len() }}])
  );
{%- if let Some(state) = plan.last_state %}
  assign is_last = cells == {{ self::verilog_literal(state) }};
{%- endif %}
{%- for line in input_channels() %}
{{ line }}
{%- endfor %}

endmodule
{%- if let Some(rom) = plan.rom %}
{%- if !rom.is_external %}

// The stored seeds. Each comes a clock after its address, as from a block RAM.
module {{ wrapper.module_name("seeds") }} (
  input  wire clk,
  input  wire [{{ rom.address_bits() - 1 }}:0] address,
  output reg  [{{ self::SEED_BITS - 1 }}:0] seed
);

  always @(posedge clk) begin
    case (address)
{%- for row in rom.seeds.chunks(3) %}
{%- let first = 3 * loop.index0 %}
     {% for seed in row %} {{ rom.address_bits() }}'d{{ first + loop.index0 }}: seed <= 8'h{{ "{:02x}"|format(seed) }};{% endfor %}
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
{%- if plan.chains() > 0 %}
  input  wire [{{ plan.chains() - 1 }}:0] chain_ends,
{%- endif %}
  output wire [{{ golden.width() - 1 }}:0] signature
);

  wire [{{ sums() - 1 }}:0] observed_sums, chain_ends_sums;
  wire [{{ sums() - 1 }}:0] sums =
      observed_sums & { {{- sums() }}{~shifting}} | chain_ends_sums & { {{- sums() }}{unloading}};
{% for line in folded("observed", 0, *results) %}
{{ line }}
{%- endfor %}
{%- for line in folded("chain_ends", *results, plan.chains()) %}
{{ line }}
{%- endfor %}

  {{ plan.compactor.name }} compactor (
    .clk(clk), .rst(clear), .en(running), .state(signature),
    .data({% if data_width() > sums() %}{ {{- data_width() - sums() }}'d0, sums}{% else %}sums{% endif %})
  );

endmodule
{%- for selector in wrapper.selectors %}

// {{ selector.of.purpose() }}
module {{ wrapper.module_name(selector.of.name()) }} (
    input wire select
{%- for row in selector.rows %},
  input wire functional_{{ loop.index0 }},{% if row.test.net().is_some() %} test_{{ loop.index0 }},{% endif %} output wire selected_{{ loop.index0 }}
{%- endfor %}
);
{% for row in selector.rows %}
  assign selected_{{ loop.index0 }} = select ? {{ row.test.verilog(loop.index0) }} : functional_{{ loop.index0 }};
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
