// Applies each line of stimulus.txt to a design, and writes its outputs to trace.txt.
`resetall
`timescale 1ns / 1ps

module {{ self::BENCH }};
  reg [{{ inputs - 1 }}:0] stimulus [0:{{ steps - 1 }}];
  reg [{{ inputs - 1 }}:0] in;
  wire [{{ outputs - 1 }}:0] out;
  integer step, file;
{% for pad in pads %}
  // Weak, so that a pad that floats shows this value, and one that is driven does not.
  assign (weak0, weak1) {{ pad }};
{%- endfor %}

  {{ top }} under_test (
    {{ connections.join(",\n    ") }}
  );

  initial begin
    $readmemb("stimulus.txt", stimulus);
    file = $fopen("trace.txt", "w");
    for (step = 0; step < {{ steps }}; step = step + 1) begin
      in = stimulus[step];
      #1000 $fdisplay(file, "%b", out);
    end
    $fclose(file);
    $finish;
  end
endmodule
{%- for stub in stubs %}

{{ stub }}
{%- endfor %}
