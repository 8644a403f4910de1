// A 16-bit Galois LFSR, written as anybody might write one.
module lfsr #(
  parameter [15:0] TAPS = 16'hB400
) (
  input  wire        clock,
  input  wire        resetn,
  input  wire        advance,
  input  wire        reseed,
  input  wire [15:0] seed,
  output reg  [7:0]  noise
);

  reg [15:0] bits;

  always @(posedge clock or negedge resetn)
    if (!resetn) bits <= 16'hACE1;
    else if (reseed) bits <= seed;
    else if (advance) bits <= (bits >> 1) ^ (bits[0] ? TAPS : 16'h0);

  always @(posedge clock) noise <= bits[7:0];

endmodule
