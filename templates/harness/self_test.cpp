// Runs one self-test for each fault number among the arguments, after the most clocks to wait.
// Prints "outcome CLOCKS PASS SIGNATURE" for each.

#include <cstdio>
#include <cstdlib>

#include "Vcore.h"

static void tick(Vcore& bench) {
  bench.noise = std::rand() >> 8 & 1;
  bench.clk = 0;
  bench.eval();
  bench.clk = 1;
  bench.eval();
}

int main(int argc, char** argv) {
  if (argc < 2) return 1;
  // Flip-flops start random, so that a missing reset shows.
  Verilated::randReset(2);
  Verilated::randSeed(1);
  Vcore bench;
  bench.start = 0;
  bench.rst = 1;
  tick(bench);
  bench.rst = 0;
  const unsigned long long limit = std::strtoull(argv[1], nullptr, 10);
  for (int run = 2; run < argc && !Verilated::gotFinish(); run++) {
    bench.fault = std::atoi(argv[run]);
    bench.start = 1;
    tick(bench);
    bench.start = 0;
    unsigned long long clocks = 0;
    for (; !bench.done && clocks < limit; clocks++) tick(bench);
    // The verdict must also hold.
    tick(bench);
    const unsigned long long signature = bench.signature;
    std::printf("outcome %llu %d %llu\n", clocks, bench.pass ? 1 : 0, signature);
  }
  return 0;
}
