// Adds noise to two channels of samples. Each has its own generator, with its own seed.
`timescale 1ns / 1ps

module dither (
  input  wire        clk,
  input  wire        rst_n,
  input  wire        valid,
  input  wire        restart,
  input  wire [23:0] sample,
  output wire [23:0] left,
  output wire [23:0] right
);

  wire [23:0] left_state, right_state;

  noise #(.SEED(24'h00c0de)) left_noise (
    .clk(clk), .rst_n(rst_n), .load(restart), .seed(sample), .en(valid), .state(left_state)
  );
  noise #(.SEED(24'hbeef00)) right_noise (
    .clk(clk), .rst_n(rst_n), .load(1'b0), .seed(24'd0), .en(valid), .state(right_state)
  );

  assign left = sample + (left_state >> 20);
  assign right = sample + (right_state >> 20);

endmodule
