// Clocks a Verilated 32-cell core around its cycle, and checks nothing on the way.

#include <cstdio>

#include "Vtpg.h"

int main() {
  Vtpg core;
  core.rst = 1;
  core.en = 1;
  for (unsigned long long clock = 0; clock < 1ull << 32; clock++) {
    core.clk = 0;
    core.eval();
    core.clk = 1;
    core.eval();
    core.rst = 0;
  }
  std::printf("%u\n", core.state);
  return 0;
}
