// A link that signs the words at both of its ends.
module link (
  input  logic        clk,
  input  logic        rst,
  input  logic        valid,
  input  logic [39:0] word,
  output logic [39:0] sent,
  output logic [39:0] received
);

  logic        is_arriving;
  logic [39:0] arriving;

  always_ff @(posedge clk) {is_arriving, arriving} <= {valid && !rst, word};

  signer sender (.clk, .rst, .en(valid), .data(word), .state(sent));
  signer #(.SEED(40'h12345)) receiver (.clk, .rst, .en(is_arriving), .data(arriving), .state(received));

endmodule
