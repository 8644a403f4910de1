// Rules for Yosys's techmap, applied once before its own. They keep the meaning of undefined
// values, to which its own rules would give whatever value is convenient.

// A bit selected from outside a vector may be anything.
(* techmap_celltype = "$shiftx" *)
module select_or_undefined (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] value, is_inside;
  genvar i;

  if (Y_WIDTH == 1) begin : one_bit
    // This is the common case, and much faster to map than a shift.
    localparam BITS = A_WIDTH > 1 ? $clog2(A_WIDTH) : 1;
    wire [B_WIDTH+BITS-1:0] index = {{BITS{B_SIGNED ? B[B_WIDTH-1] : 1'b0}}, B};
    wire [2**BITS:0] padded = {{2**BITS + 1 - A_WIDTH{1'bx}}, A};
    \$bmux #(.WIDTH(1), .S_WIDTH(BITS))
      bits (.A(padded[2**BITS-1:0]), .S(index[BITS-1:0]), .Y(value));
    assign is_inside = !index[B_WIDTH+BITS-1:BITS];
  end else begin : several_bits
    \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      bits (.A(A), .B(B), .Y(value)),
      range (.A({A_WIDTH{1'b1}}), .B(B), .Y(is_inside));
  end
  for (i = 0; i < Y_WIDTH; i = i + 1) begin : choices
    \$_MUX_ choice (.A(1'bx), .B(value[i]), .S(is_inside[i]), .Y(Y[i]));
  end
endmodule

// No wire holds x or z, so a test for them fails.
(* techmap_celltype = "$eqx $nex" *)
module test_for_undefined (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "";
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire _TECHMAP_FAIL_ = !(&_TECHMAP_CONSTMSK_B_) || (^_TECHMAP_CONSTVAL_B_) !== 1'bx;
  assign Y = _TECHMAP_CELLTYPE_ == "$nex";
endmodule
