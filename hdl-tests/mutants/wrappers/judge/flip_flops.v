// osu018's own flip-flops are primitives, which race with a clock multiplexer that has no delay.
module DFFPOSX1 (input CLK, D, output reg Q);
  always @(posedge CLK) Q <= D;
endmodule

module DFFNEGX1 (input CLK, D, output reg Q);
  always @(negedge CLK) Q <= D;
endmodule

module DFFSR (input CLK, D, R, S, output reg Q);
  always @(posedge CLK or negedge R or negedge S) Q <= !R ? 1'b0 : !S ? 1'b1 : D;
endmodule
