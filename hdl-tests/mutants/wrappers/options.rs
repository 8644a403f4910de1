//! The circuits, and the options that they are wrapped with.
//!
//! The bench knows a circuit's ports by name: `clk`, `clk2`, `rst_n` and `pad`. Other inputs are data.
//! It also knows the box `u`, and the memory `mem` of 1,024 words.

pub struct Circuit {
    /// The module `circuit`. It has no `if` on a register or on data, which would hide an X.
    pub verilog: &'static str,
    /// The same circuit as a .bench file, which mlca then gets in its place.
    pub bench: Option<&'static str>,
    pub registers: &'static [&'static str],
}

/// Random patterns rarely set `hit`, which leaves work for stored seeds.
pub const GATES: Circuit = Circuit {
    verilog: "module circuit (input [31:0] a, output y, cs_n, hit);
  assign y = a[0] ^ a[1];
  assign cs_n = a[1] | a[2];
  assign hit = a[8:3] == 6'h2d;
endmodule\n",
    bench: None,
    registers: &[],
};

/// One clock, and a synchronous reset.
pub const PIPELINE: Circuit = Circuit {
    verilog: "module circuit (input clk, rst_n, input [31:0] a, output y, output reg cs_n, hit);
  reg p, q;
  assign y = q ^ a[2];
  always @(posedge clk) begin
    p <= rst_n & (a[0] ^ a[1]);
    q <= rst_n & (p | a[2]);
    cs_n <= ~rst_n | (p ^ q);
    hit <= a[6:3] == 4'h9;
  end
endmodule\n",
    bench: None,
    registers: &["p", "q", "cs_n", "hit"],
};

/// Two clocks, a falling edge, and an asynchronous reset.
pub const CLOCKS: Circuit = Circuit {
    verilog:
        "module circuit (input clk, clk2, rst_n, input [31:0] a, output y, output reg cs_n, r);
  reg p, f;
  assign y = p ^ f;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {p, cs_n} <= 2'b01; else {p, cs_n} <= {a[0] ^ a[1], p & f};
  always @(negedge clk) f <= a[2];
  always @(posedge clk2) r <= p;
endmodule\n",
    bench: None,
    registers: &["p", "cs_n", "f", "r"],
};

/// A large memory, a black box with `we`, a tri-state pad, and two clocks.
pub const SYSTEM: Circuit = Circuit {
    verilog: "module circuit (input clk, clk2, rst_n, input [31:0] a, input oe, inout pad,
    output reg cs_n, r, output [3:0] rd, output bo);
  reg [3:0] mem [0:1023];
  reg p;
  always @(posedge clk) if (a[10]) mem[a[9:0]] <= a[14:11];
  assign rd = mem[a[9:0]];
  assign pad = oe ? p : 1'bz;
  box u (.clk(clk), .we(a[15]), .d(p), .o(bo));
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {p, cs_n} <= 2'b01; else {p, cs_n} <= {a[0] ^ a[1], pad ^ a[2]};
  always @(posedge clk2) r <= p;
endmodule\n",
    bench: None,
    registers: &["p", "cs_n", "r"],
};

pub const BENCH_FILE: Circuit = Circuit {
    verilog: "module circuit (input clk, a, b, c, d, output y);
  reg p, q;
  assign y = ~(b | q) ^ d;
  always @(posedge clk) {p, q} <= {~(a & c), p & b};
endmodule\n",
    bench: Some(
        "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(y)\np = DFF(m)\nq = DFF(n)
m = NAND(a, c)\nn = AND(p, b)\nk = NOR(b, q)\ny = XOR(k, d)\n",
    ),
    registers: &["p", "q"],
};

/// Each row is a wrapper to mutate. `--liberty` gets osu018.
pub const OPTIONS: &[(&Circuit, &str)] = &[
    (&GATES, "--patterns 12"),
    (&GATES, "--patterns 4 --signature-width 8 --reseed --patterns-per-seed 2 --isolate=1"),
    (&GATES, "--patterns 4 --signature-width 8 --reseed --seed-memory --isolate"),
    (&BENCH_FILE, "--patterns 6 --signature-width 12 --chains 1"),
    (&PIPELINE, "--patterns 5 --signature-width 8 --chains 4 --reset-after"),
    (&PIPELINE, "--patterns 2 --signature-width 8 --reseed --patterns-per-seed 2 --seed-memory"),
    (&PIPELINE, "--patterns 5 --signature-width 8 --isolate=0 --liberty"),
    (&CLOCKS, "--patterns 4 --signature-width 4 --chains 1 --isolate --reset-after"),
    (&SYSTEM, "--patterns 5 --signature-width 8"),
    (&SYSTEM, "--patterns 5 --signature-width 16 --isolate=0,cs_n=1 --reset-after"),
    (&SYSTEM, "--patterns 4 --signature-width 8 --isolate --reset-after --liberty"),
];
