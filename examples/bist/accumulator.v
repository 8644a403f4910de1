// A running sum with a sticky overflow flag: a small sequential circuit to scan.
module accumulator (
  input  wire       clk,
  input  wire       rst_n,
  input  wire       add,
  input  wire [7:0] amount,
  output reg  [7:0] total,
  output reg        overflow
);

  wire [8:0] sum = total + amount;

  always @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      total <= 8'd0;
      overflow <= 1'b0;
    end else if (add) begin
      total <= sum[7:0];
      overflow <= overflow | sum[8];
    end
  end

endmodule
