{%- let plan = wrapper.plan -%}
{%- let names = wrapper.names -%}
// Self-test {{ wrapper.top.name }}, around the circuit {{ self::quoted(plan.design.circuit.name) }}
// {{ self::STAMP }}. What mlca adds needs no licence or notice.
//
// Circuit     {{ wrapper.top.origin }}
// Test        {{ plan.patterns() }} patterns in {{ plan.clocks() }} clocks
{%- if let Some(rom) = plan.rom %}
// Seeds       {{ rom.seeds.len() }} bytes, one for every {{ rom.patterns_per_seed }} patterns after the first {{ plan.options.patterns }}
{%- endif %}
{%- if plan.chains() > 0 %}
// Scan        {{ plan.scan.links.len() }} flip-flops in {{ plan.chains() }} chains of at most {{ plan.scan.length() }}
{%- endif %}
// Signature   {{ golden }}
//
// Ports of the test
//   {{ "{:<11}"|format(self::quoted(names.clk)) }} the test uses its rising edge, and gives it to every flip-flop
//   {{ "{:<11}"|format(self::quoted(names.rst)) }} active high: gives the circuit back at once, and stops a test at the next edge.
//               It does not reset the circuit. Assert it at power-up
//   {{ "{:<11}"|format(self::quoted(names.start)) }} high for a clock begins a test, unless one is running
//   {{ "{:<11}"|format(self::quoted(names.done)) }} high from the end of a test until the next start or reset
//   {{ "{:<11}"|format(self::quoted(names.pass)) }} high while a test is done and gave the signature above
//   {{ "{:<11}"|format(self::quoted(names.signature)) }} the compactor's state
{%- if plan.external_rom().is_some() %}
//   {{ self::quoted(names.seed_address) }} and {{ self::quoted(names.seed_data) }} go to a memory that holds {{ wrapper.image_name() }}.
//               The data must be there one clock after the address, or sooner
{%- endif %}
//
// While no test runs, this is the circuit. A test ignores the circuit's inputs,
// {% if plan.options.isolation.is_some() %}holds{% else %}toggles{% endif %} its outputs, and
{%- if plan.options.resets_after %} ends by resetting it.{% else %} leaves its flip-flops scrambled.{% endif %}

// The circuit is gates, with the names and ranges that it came with.
{%- for rule in ["DECLFILENAME", "LATCH", "LITENDIAN", "MULTIDRIVEN", "PINCONNECTEMPTY", "SYMRSVDWORD", "SYNCASYNCNET", "UNDRIVEN", "UNOPTFLAT", "UNUSED"] %}
/* verilator lint_off {{ rule }} */
{%- endfor %}

module {{ wrapper.top.name }} (
  {{ nets.ports().join(",\n  ") }}
);
{% for line in nets.declarations() %}
{{ line }}
{%- endfor %}

  // The circuit.
{%- for instance in instances().0 %}
{{ nets.statement(instance) }}
{%- endfor %}
{%- for line in nets.assignments() %}
{{ line }}
{%- endfor %}

  // The test.
{%- for instance in instances().1 %}
{{ nets.statement(instance) }}
{%- endfor %}

endmodule
{%- if let Some(text) = self::memory_module(wrapper).1 %}

// The large memories, which are not tested.
{{ text }}
{%- endif %}
{{ modules.text }}
