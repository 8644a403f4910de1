// Sends the low byte of each state of demo_core over a UART (8N1), and shows five other cells on
// the LEDs four times a second.
module demo_top #(
  parameter CLOCK_HZ = 12_000_000,
  parameter BAUD = 115_200
) (
  input  wire       clk,
  output wire       uart_tx,
  output reg  [4:0] led = 5'd0
);

  localparam [31:0] CLOCKS_PER_BIT = (CLOCK_HZ + BAUD / 2) / BAUD;
  localparam [31:0] BITS_PER_BLINK = BAUD / 4;

  // iCE40 and ECP5 flip-flops power up in 0, which makes the reset.
  reg [3:0] age = 4'd0;
  wire rst = !age[3];
  always @(posedge clk) if (rst) age <= age + 4'd1;

  reg [15:0] divider = 16'd0;
  wire bit_ends = !rst && divider == CLOCKS_PER_BIT[15:0] - 16'd1;
  always @(posedge clk) divider <= (rst || bit_ends) ? 16'd0 : divider + 16'd1;

  // The frame is held inverted, so that the line idles high from power-up.
  reg [8:0] frame_n = 9'd0;
  reg [3:0] bits_left = 4'd0;
  wire frame_starts = bit_ends && bits_left == 4'd0;
  wire [31:0] state;
  wire unused_cells = &state[26:8];
  assign uart_tx = !frame_n[0];

  demo_core generator (.clk(clk), .rst(rst), .en(frame_starts), .state(state));

  always @(posedge clk) begin
    if (frame_starts) begin
      frame_n <= ~{state[7:0], 1'b0};
      bits_left <= 4'd9;
    end else if (bit_ends) begin
      frame_n <= frame_n >> 1;
      bits_left <= bits_left - 4'd1;
    end
  end

  reg [19:0] blink = 20'd0;
  always @(posedge clk) begin
    if (bit_ends) begin
      blink <= blink == BITS_PER_BLINK[19:0] - 20'd1 ? 20'd0 : blink + 20'd1;
      if (blink == 20'd0) led <= state[31:27];
    end
  end

endmodule
