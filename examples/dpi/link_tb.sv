// Random traffic on the link. One line puts a checker on every signer in it.
module link_tb;

  logic clk = 0, rst = 1, valid = 0;
  logic [39:0] word = 0, sent, received;

  link dut (.*);
  bind signer signer_checker #(.SEED(SEED)) mlca_checker (.*);

  always #5 clk = ~clk;
  always @(posedge clk) {valid, word} <= 41'({$urandom, $urandom});

  initial begin
    repeat (2) @(negedge clk);
    rst = 0;
    repeat (1000) @(negedge clk);
    $display("PASS: %0d clocks compared", dut.receiver.mlca_checker.compared_clocks);
    $finish;
  end

endmodule
