module lfsr (
  input  wire clk,
  input  wire rst,
  input  wire en,
  output reg  [{{ equations.len() - 1 }}:0] state
);

  always @(posedge clk) begin
    if (rst) begin
      state <= 1;
    end else if (en) begin
{%- for equation in equations %}
      state[{{ loop.index0 }}] <= {{ equation }};
{%- endfor %}
    end
  end

endmodule
