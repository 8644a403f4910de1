// A timer that fires when its count reaches a limit. Random patterns almost never make 24 bits
// equal, or carry through them all, so they miss many of its faults.
module timer (
  input  wire        clk,
  input  wire        rst,
  input  wire        write,
  input  wire [23:0] value,
  output reg         fire
);

  reg [23:0] count, limit;

  always @(posedge clk) begin
    if (write) limit <= value;
    fire <= !rst && count == limit;
    count <= rst || fire ? 24'd0 : count + 24'd1;
  end

endmodule
