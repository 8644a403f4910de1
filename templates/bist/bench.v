// Gives every wrapper the same ports. The circuit's own inputs get noise, which a test must ignore.
module {{ self::BENCH_TOP }} (
  input  wire clk,
  input  wire rst,
  input  wire start,
  input  wire noise,
  input  wire [31:0] fault,
  output wire done,
  output wire pass,
  output wire [{{ plan.compactor.width() - 1 }}:0] signature
);

  {{ plan.name }} wrapper (
{%- for (name, width) in inputs() %}
    .{{ name }}({ {{ width }}{noise} }),
{%- endfor %}
    .{{ names.clk }}(clk), .{{ names.rst }}(rst), .{{ names.start }}(start),
    .{{ names.done }}(done), .{{ names.pass }}(pass), .{{ names.signature }}(signature)
  );
{% if has_faults %}
  assign wrapper.bist_logic.fault = fault;
{% endif %}
endmodule
