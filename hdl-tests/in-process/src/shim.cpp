// One core for the whole process, behind a call that takes and returns only values.
#include <cstdint>
#include <mutex>

#include "Vtpg.h"

extern "C" uint64_t tpg_clock(bool rst, bool en) {
  static std::mutex mutex;
  static Vtpg* core = new Vtpg;
  const std::lock_guard<std::mutex> lock(mutex);
  core->rst = rst;
  core->en = en;
  core->clk = 0;
  core->eval();
  core->clk = 1;
  core->eval();
  return core->state;
}
