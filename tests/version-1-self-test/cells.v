// A wide AND of library cells, whose spec has every key of a self-test.
`include "names.vh"
module cells #(parameter BITS = 2) (
  input wire tick, input wire clear, input wire [BITS-1:0] a, output wire same, output wire held
);
  wire [BITS:0] all;
  wire keep;
  INVX1 first (.A(clear), .Y(all[0]));
  genvar i;
  for (i = 0; i < BITS; i = i + 1) begin : chain
    `GATE gate (.A(all[i]), .B(a[i]), .Y(all[i+1]));
  end
  `FLIP_FLOP last (.CLK(tick), .D(all[BITS]), .Q(same));
  AND2X1 gate (.A(same), .B(all[0]), .Y(keep));
  `FLIP_FLOP after (.CLK(tick), .D(keep), .Q(held));
endmodule
