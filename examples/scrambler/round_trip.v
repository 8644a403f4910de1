// Sends a counting sequence, with gaps, through a scrambler and a descrambler.
module round_trip;

  localparam [63:0] SECRET = 64'h0123456789abcdef;

  reg clk = 1'b0, rekey = 1'b1, valid = 1'b0;
  reg [7:0] sent = 8'd0;
  wire line_valid, back_valid;
  wire [7:0] line, back;
  integer on_line = 0, received = 0, unchanged = 0;

  scrambler sender (clk, 1'b0, rekey, SECRET, valid, sent, line_valid, line);
  scrambler receiver (clk, 1'b0, rekey, SECRET, line_valid, line, back_valid, back);

  always #1 clk = !clk;

  always @(posedge clk) begin
    rekey <= 1'b0;
    valid <= $random % 4 != 0;
    if (valid) sent <= sent + 8'd1;
    if (line_valid) begin
      if (line == on_line[7:0]) unchanged = unchanged + 1;
      on_line = on_line + 1;
    end
    if (back_valid) begin
      if (back !== received[7:0]) $fatal(1, "FAIL: byte %0d came back as %h", received, back);
      received = received + 1;
    end
    if (received == 2000) begin
      // About one byte in 256 meets a key of zero.
      if (unchanged > 40) $fatal(1, "FAIL: %0d bytes went out unscrambled", unchanged);
      $display("PASS");
      $finish;
    end
  end

endmodule
