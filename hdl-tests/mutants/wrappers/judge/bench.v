// Runs a mutant beside the user's source and the unedited wrapper, and stops at a broken promise.
// wiring.vh has the three instances, and what differs from one wrapper to the next.
module bench;
  reg clk = 0, clk2 = 0, rst_n = 0, rst = 0, start = 0;
  reg [63:0] data;
  // The weak level on the pad, the output of the box, and whether the seed memory takes a clock.
  reg pull, noise, is_slow = 1;

  // The protocol, as the manual gives it.
  integer left = 0;
  reg is_done = 1'bx, is_fresh = 0, has_faults = 0, is_cut = 0, was_testing;
  wire holding = left > 0 && !rst;
  wire ending = holding && left <= `RESET_CLOCKS;
  wire testing = holding && !ending;

  // The source sits a test out: its data is X, which writes nothing, and it gets only the reset.
  wire [63:0] source_data = holding ? 64'bx : data;
  wire source_clk = clk, source_clk2 = holding ? clk : clk2, source_rst_n = holding ? !ending : rst_n;

  `include "wiring.vh"

  integer seed = 1, witness_in_8 = 2, round, word;
  reg [63:0] last;

  function chance(input integer in_8);
    chance = ($random(seed) >> 8 & 7) < in_8;
  endfunction

  task broken(input [8*32:1] promise);
    begin
      $display("broken: %0s\nat %0d, with %0d clocks of a test left", promise, $time, left);
      $display("clk %b, rst %b, start %b, data %h", clk, rst, start, data);
      $display("done %b, pass %b, signature %h", mutant_done, mutant_pass, mutant_signature);
      $display("ports and pins %b, the source's %b", mutant_view, source_view);
      $finish;
    end
  endtask

  // Outside a test, the blame depends on what should have made the wrapper idle.
  task broken_idle(input [8*32:1] promise);
    broken(rst ? "rst" : is_fresh ? "power-up" : promise);
  endtask

  task check;
    begin
      #100;
      if (mutant_inputs !== plain_inputs) broken("the circuit outside a test");
      // An X in the source allows any value.
      if (!holding && (source_view ^ mutant_view) !== (source_view ^ source_view))
        broken_idle("the circuit outside a test");
      // In the same state, each gate has its own value, also where no port shows it.
      if (!holding && `STATE(mutant) === `STATE(plain) && `GATES(mutant) !== `GATES(plain))
        broken_idle("the circuit outside a test");
      // An asynchronous reset may clear `done` before the edge.
      if (is_done !== 1'bx && mutant_done !== is_done && !(rst && mutant_done === 0))
        broken_idle("start and done");
      if (is_done !== 1'bx && mutant_pass !== (mutant_done && mutant_signature == `GOLDEN))
        broken("pass");
      if (holding && `IS_ISOLATED && mutant_outputs !== `HELD) broken("held outputs");
      if (holding && (mutant_pad !== pull || `BOX_WE !== 0)) broken("writes and pads off");
      if (ending && `RESETS(mutant) !== `RESETS(plain)) broken("the reset after a test");
      if (!rst && (holding || is_done) && mutant_signature !== plain_signature)
        broken("patterns and compaction");
      if (!rst && is_done && !has_faults && mutant_pass !== 1) broken("pass");
    end
  endtask

  // New inputs, and then perhaps an edge of the second clock.
  task stir;
    begin
      data = {$random(seed), $random(seed)};
      if (chance(witness_in_8)) data = data & ~`WITNESS_MASK | `WITNESS_DATA;
      {pull, noise} = $random(seed) >> 8;
      rst_n = chance(7);
      check;
      if (`HAS_CLK2 && chance(4)) begin
        clk2 = !clk2;
        check;
      end
    end
  endtask

  // From just after one falling edge to the next. `start` counts only at the rising edge.
  task clock(input starts);
    begin
      start = starts;
      if (chance(witness_in_8)) bring_age_near;
      if (has_faults && testing) force_responses;
      stir;
      if (testing && plain.bist_shifting !== 1 && `APPLIED(mutant) !== `APPLIED(plain))
        broken("patterns and compaction");
      if (!holding) last = mutant_outputs;
      was_testing = testing;
      clk = 1;
      if (rst) {left, is_done} <= 0;
      else if (left > 0) {left, is_done} <= {left - 32'd1, left == 1};
      else if (start) {left, is_done, is_fresh} <= {`CLOCKS, 2'b00};
      #10;
      if (has_faults && !testing) release_responses;
      if (testing || was_testing) copy_state_to_source;
      check;
      if (is_cut) raise_rst;
      start = chance(4);
      stir;
      clk = 0;
      check;
    end
  endtask

  task idle(input integer clocks);
    repeat (clocks) clock(0);
  endtask

  // Starts a test and runs so many of its clocks, with `start` high in some.
  task run(input integer clocks, starts_in_8);
    begin
      is_slow = chance(4);
      clock(1);
      compare_memories("the circuit outside a test");
      repeat (clocks) clock(chance(starts_in_8));
      compare_memories("writes and pads off");
      $display("running");
      $fflush;
    end
  endtask

  // No clock is needed for this. A test that is cut short leaves the circuit in any state.
  task raise_rst;
    begin
      rst = 1;
      if (left > 0) #10 copy_state_to_source;
      repeat (4) begin
        start = chance(4);
        stir;
      end
    end
  endtask

  // `rst` rises in either phase of the clock, and stays for one edge.
  task reset(input is_in_high_phase);
    begin
      is_cut = is_in_high_phase;
      if (is_cut) clock(0);
      is_cut = 0;
      raise_rst;
      clock(chance(4));
      rst = 0;
      // Glitches are outside the promises, and one here can reach an asynchronous reset.
      #10 copy_state_to_source;
    end
  endtask

  task try_signature(input [63:0] signature);
    begin
      forced_signature = signature;
      force mutant.signature = forced_signature;
      #100 if (mutant_pass !== (forced_signature == `GOLDEN)) broken("pass");
      release mutant.signature;
    end
  endtask

  initial begin
    fill_memories;
    if ($test$plusargs("power-up")) begin
      {is_done, is_fresh} = 2'b01;
      idle(12);
      run(`CLOCKS, 0);
    end else begin
      reset(0);
      idle(40);
      run(`CLOCKS, 0);
      idle(20);
      try_signature(`WITNESS_SIGNATURE);
      for (round = 0; round < 64; round = round + 1) try_signature(`GOLDEN ^ 64'b1 << round);
      run(`CLOCKS, 8);
      witness_in_8 = 8;
      run(`CLOCKS, 4);
      idle(4);
      witness_in_8 = 2;
      // Every gate gives random values, as some faulty circuit would.
      has_faults = 1;
      repeat (3) run(`CLOCKS, 1);
      reset(1);
      has_faults = 0;
      for (round = 0; round < 12; round = round + 1) begin
        witness_in_8 = round % 4 < 2 ? 2 : 6;
        idle(round % 3 * 2);
        run(round < 3 ? `CLOCKS - 1 - 2 * round : {$random(seed)} % 12, 1);
        reset(round % 2);
      end
      witness_in_8 = 2;
      run(`CLOCKS, 0);
      idle(40);
      compare_memories("the circuit outside a test");
    end
    $display("kept");
    $finish;
  end
endmodule

module box (input clk, we, d, output o);
  assign o = bench.noise ^ we;
endmodule
