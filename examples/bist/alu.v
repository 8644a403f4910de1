// An 8-bit arithmetic and logic unit: a small combinational circuit to test.
module alu (
  input  wire [7:0] a,
  input  wire [7:0] b,
  input  wire [1:0] op,
  output wire [7:0] y,
  output wire       carry,
  output wire       zero
);

  wire [8:0] sum = a + (op[0] ? {1'b0, ~b} : {1'b0, b}) + {8'd0, op[0]};

  assign y = op[1] ? (op[0] ? a ^ b : a & b) : sum[7:0];
  assign carry = sum[8];
  assign zero = y == 8'd0;

endmodule
