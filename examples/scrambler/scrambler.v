// XORs a byte stream with a keystream. A second instance with the same key undoes it, so this is
// also the descrambler. It whitens data; it is not vetted cryptography.
module scrambler (
  input  wire        clk,
  input  wire        rst,
  input  wire        rekey,  // restarts the keystream from `secret`, which must not be zero
  input  wire [63:0] secret,
  input  wire        in_valid,
  input  wire [7:0]  in_data,
  output reg         out_valid,
  output reg  [7:0]  out_data
);

  wire [7:0] key;
  wire [63:0] unused_state;

  keystream generator (
    .clk(clk), .rst(rst), .load(rekey), .seed(secret), .en(in_valid),
    .state(unused_state), .out(key)
  );

  always @(posedge clk) begin
    out_valid <= in_valid && !rst && !rekey;
    out_data <= in_data ^ key;
  end

endmodule
