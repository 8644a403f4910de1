// Tries events on the original and the mutant. simulator.rs gives the protocol.
module bench;
  reg loading = 0, waking = 0, running = 0, clk;
  reg [0:@INPUTS@-1] inputs;
  reg [0:@STORAGE@-1] saved;
  reg [0:@INPUTS@+@STORAGE@+1] request;
  wire [0:2*@OUTPUTS@-1] outputs;
  integer code, runs = 0;

  original original (@ORIGINAL_PORTS@);
  dut mutant (@MUTANT_PORTS@);

  // A loop without delay would otherwise never end.
  task count_run;
    begin
      runs = runs + 1;
      if (runs > 5000) $finish;
    end
  endtask

  task show;
    $write("%b%b", {@REGISTERS@}, outputs);
  endtask

  task load;
    begin
      {clk, inputs, saved} = request[1:@INPUTS@+@STORAGE@+1];
      {running, loading} = 2'b01;
      runs = 0;
      #1 loading = 0;
    end
  endtask

  initial begin
    #1 show;
    // Passing through x starts any logic that missed an initial value at time 0.
    load;
    #1 forever begin
      $display;
      $fflush;
      if ($fscanf(32'h8000_0000, "%b", request) != 1) $finish;
      if (request[0]) begin
        load;
        waking = 1;
        #1 waking = 0;
        show;
      end else for (code = 0; code < 1 << @INPUTS@; code = code + 1) begin
        load;
        running = 1;
        inputs = code;
        #1 show;
        clk = !clk;
        #1 show;
      end
    end
  end
endmodule
