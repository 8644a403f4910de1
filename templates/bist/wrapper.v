{%- let circuit = plan.circuit -%}
{%- let is_scanned = plan.chains > 0 -%}
{%- let pins = circuit.primary_inputs() -%}
{%- let results = circuit.primary_outputs() -%}
{%- let flops = circuit.flip_flops.len() -%}
{%- let pattern_bits = self::bits_for(plan.patterns) -%}
{%- let shift_bits = self::bits_for(plan.chain_length as u64) -%}
// Self-test {{ plan.name }}, around the circuit {{ self::quoted(circuit.name) }}
// {{ self::STAMP }}. What mlca adds needs no licence or notice.
//
// Test        {{ plan.patterns }} patterns in {{ plan.clocks() }} clocks
{%- if is_scanned %}
// Scan        {{ flops }} flip-flops in {{ plan.chains }} chains of at most {{ plan.chain_length }}
{%- endif %}
// Signature   {{ golden }}
//
// Ports besides the circuit's
//   {{ "{:<9}"|format(names.clk) }} everything uses its rising edge
//   {{ "{:<9}"|format(names.rst) }} synchronous, active high: stops a test. It does not reset the circuit
//   {{ "{:<9}"|format(names.start) }} high for a clock begins a test, unless one is running
//   {{ "{:<9}"|format(names.done) }} high from the end of a test until the next start or reset
//   {{ "{:<9}"|format(names.pass) }} high while a test is done and gave the signature above
//   {{ "{:<9}"|format(names.signature) }} the compactor's state
//
// While no test runs, this is the circuit. A test ignores the circuit's inputs, toggles its outputs
// and leaves its flip-flops scrambled.

module {{ plan.name }} (
{%- for (port, name) in ports() %}
  {% if port.is_output %}output{% else %}input {% endif %} wire {% if port.bits.len() > 1 %}[{{ port.bits.len() - 1 }}:0] {% endif %}{{ name }},
  {%- if **name != port.name %}  // {{ self::quoted(port.name) }}{% endif %}
{%- endfor %}
  input  wire {{ names.clk }},
  input  wire {{ names.rst }},
  input  wire {{ names.start }},
  output reg  {{ names.done }},
  output wire {{ names.pass }},
  output wire [{{ golden.width() - 1 }}:0] {{ names.signature }}
);

  // The controller.
  reg bist_running = 1'b0;
  reg [{{ pattern_bits - 1 }}:0] bist_captured;
  wire bist_clear = {{ names.rst }} | ({{ names.start }} & ~bist_running);
{%- if is_scanned %}
  reg [{{ shift_bits - 1 }}:0] bist_shifts;
  wire bist_capture = bist_shifts == {{ shift_bits }}'d{{ plan.chain_length }};
  wire bist_last = bist_captured == {{ pattern_bits }}'d{{ plan.patterns }} && bist_shifts == {{ shift_bits }}'d{{ plan.chain_length - 1 }};
{%- else %}
  wire bist_capture = 1'b1;
  wire bist_last = bist_captured == {{ pattern_bits }}'d{{ plan.patterns - 1 }};
{%- endif %}

  initial {{ names.done }} = 1'b0;

  always @(posedge {{ names.clk }}) begin
    if (bist_clear) begin
      bist_running <= ~{{ names.rst }};
      {{ names.done }} <= 1'b0;
      bist_captured <= {{ pattern_bits }}'d0;
{%- if is_scanned %}
      bist_shifts <= {{ shift_bits }}'d0;
{%- endif %}
    end else if (bist_running) begin
      bist_running <= ~bist_last;
      {{ names.done }} <= bist_last;
      if (bist_capture) bist_captured <= bist_captured + {{ pattern_bits }}'d1;
{%- if is_scanned %}
      bist_shifts <= bist_capture ? {{ shift_bits }}'d0 : bist_shifts + {{ shift_bits }}'d1;
{%- endif %}
    end
  end

  assign {{ names.pass }} = {{ names.done }} && {{ names.signature }} == {{ self::verilog_literal(golden) }};

  // The pattern generator.
  wire [{{ pins + plan.chains - 1 }}:0] bist_channels;
  wire [{{ plan.generator.width() - 1 }}:0] bist_unused_state;

  {{ plan.generator.name }} bist_generator (
    .clk({{ names.clk }}), .rst(bist_clear), .en(bist_running),
    .state(bist_unused_state), .channels(bist_channels)
  );

  // The circuit: its ports' bits come first on each bus, then its flip-flops.
  wire [{{ circuit.inputs - 1 }}:0] bist_inputs;
  wire [{{ circuit.outputs - 1 }}:0] bist_outputs;
{%- if pins > 0 %}
  wire [{{ pins - 1 }}:0] bist_pins;
{%- endif %}

  {{ plan.name }}_logic bist_logic (.inputs(bist_inputs), .outputs(bist_outputs));
{% if pins > 0 %}
  assign bist_inputs[{{ pins - 1 }}:0] = bist_running ? bist_channels[{{ pins - 1 }}:0] : bist_pins;
{%- endif %}
{%- for line in port_wiring() %}
{{ line }}
{%- endfor %}
{%- if is_scanned %}

  // The circuit's flip-flops, as scan cells.
{%- if !resets().is_empty() %}
  /* verilator lint_off MULTIDRIVEN */
{%- endif %}
  reg [{{ flops - 1 }}:0] bist_cells;
{%- if !resets().is_empty() %}
  /* verilator lint_on MULTIDRIVEN */
{%- endif %}
  wire [{{ flops - 1 }}:0] bist_shifted;
  wire [{{ plan.chains - 1 }}:0] bist_chain_ends;
  wire bist_shifting = bist_running & ~bist_capture;
  wire [{{ flops - 1 }}:0] bist_next = bist_shifting ? bist_shifted : bist_outputs[{{ circuit.outputs - 1 }}:{{ results }}];

  assign bist_inputs[{{ circuit.inputs - 1 }}:{{ pins }}] = bist_cells;
{%- for line in chain_wiring() %}
{{ line }}
{%- endfor %}
{%- for (port, is_low) in resets() %}
  wire bist_reset{{ port }}{% if is_low %}_inverted{% endif %} = {% if is_low %}~{% endif %}{{ names.circuit[port] }} & ~bist_running;
{%- endfor %}
{%- for flop in circuit.flip_flops %}
{%- if let Some(value) = flop.initial %}
  initial bist_cells[{{ loop.index0 }}] = 1'b{{ *value as u8 }};
{%- endif %}
{%- endfor %}
{% for (range, width, reset) in registers() %}
{%- if let Some(reset) = reset %}
  always @(posedge {{ names.clk }} or posedge bist_reset{{ reset.port }}{% if reset.is_low %}_inverted{% endif %}) begin
    if (bist_reset{{ reset.port }}{% if reset.is_low %}_inverted{% endif %}) bist_cells{{ range }} <= {% if reset.value %}~{% endif %}{{ width }}'d0;
    else bist_cells{{ range }} <= bist_next{{ range }};
  end
{%- else %}
  always @(posedge {{ names.clk }}) bist_cells{{ range }} <= bist_next{{ range }};
{%- endif %}
{%- endfor %}
{%- endif %}

  // The compactor.
  wire [{{ results + plan.chains - 1 }}:0] bist_data;
{% if results > 0 %}
  assign bist_data[{{ results - 1 }}:0] = bist_capture ? bist_outputs[{{ results - 1 }}:0] : {{ results }}'d0;
{%- endif %}
{%- if is_scanned %}
  // Before the first capture, the chains hold whatever the circuit left in them.
  assign bist_data[{{ results + plan.chains - 1 }}:{{ results }}] =
      !bist_capture && bist_captured != {{ pattern_bits }}'d0 ? bist_chain_ends : {{ plan.chains }}'d0;
{%- endif %}

  {{ plan.compactor.name }} bist_compactor (
    .clk({{ names.clk }}), .rst(bist_clear), .en(bist_running),
    .data(bist_data), .state({{ names.signature }})
  );

endmodule

/* verilator lint_off DECLFILENAME */

// The circuit's gates, each with the name of its net.
module {{ plan.name }}_logic (
  input  wire [{{ circuit.inputs - 1 }}:0] inputs,
  output wire [{{ circuit.outputs - 1 }}:0] outputs
);
{% if !injected.is_empty() %}
  wire [31:0] fault;
{%- endif %}
{%- for line in logic() %}
{{ line }}
{%- endfor %}

endmodule
{% for core in cores %}
{{ core }}
{%- endfor %}
/* verilator lint_on DECLFILENAME */
