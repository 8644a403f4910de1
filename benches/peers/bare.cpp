// Clocks a Verilated 32-cell core around its cycle, and checks nothing on the way.
// With INNER_EVAL it calls the function that eval() wraps, as mlca's harness does.

#include <cstdio>

#include "Vtpg.h"

#ifdef INNER_EVAL
void Vtpg___024root___eval(Vtpg___024root*);
static void evaluate(Vtpg& core) { Vtpg___024root___eval(core.rootp); }
#else
static void evaluate(Vtpg& core) { core.eval(); }
#endif

int main() {
  Vtpg core;
  core.rst = 1;
  core.en = 1;
  core.eval();
  for (unsigned long long clock = 0; clock < 1ull << 32; clock++) {
    core.clk = 0;
    evaluate(core);
    core.clk = 1;
    evaluate(core);
    core.rst = 0;
  }
  std::printf("%u\n", core.state);
  return 0;
}
