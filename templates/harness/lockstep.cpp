// Clocks a Verilated core from records on standard input, and writes its outputs as records.
// All checking is done by the reader.
//
// Without an argument: one clock for each record, sampled before and after the edge.
// With a count: one clock for each of two records, then that many for a third, sampled after.

#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "Vcore.h"
#include "ports.h"

namespace harness {

constexpr size_t BLOCK_CLOCKS = 1 + (1 << 16) / OUTPUT_BYTES;
unsigned char inputs[BLOCK_CLOCKS][INPUT_BYTES];
unsigned char outputs[2 * BLOCK_CLOCKS][OUTPUT_BYTES];

inline void drive(Vcore& core, const unsigned char* record) {
#define COPY_IN(port, offset) std::memcpy(&core.port, record + offset, sizeof(core.port));
  INPUT_PORTS(COPY_IN);
}

inline void sample(const Vcore& core, unsigned char* record) {
#define COPY_OUT(port, offset) std::memcpy(record + offset, &core.port, sizeof(core.port));
  OUTPUT_PORTS(COPY_OUT);
}

inline void set_clock(Vcore& core, bool level) {
  core.clk = level;
  core.eval();
}

void send(FILE* results, size_t records) {
  if (Verilated::gotFinish() || std::fwrite(outputs, OUTPUT_BYTES, records, results) != records) {
    std::exit(0);
  }
}

void lockstep(Vcore& core, FILE* results) {
  while (size_t clocks = std::fread(inputs, INPUT_BYTES, BLOCK_CLOCKS, stdin)) {
    for (size_t i = 0; i < clocks; i++) {
      drive(core, inputs[i]);
      set_clock(core, false);
      sample(core, outputs[2 * i]);
      set_clock(core, true);
      sample(core, outputs[2 * i + 1]);
    }
    send(results, 2 * clocks);
  }
}

void hold(Vcore& core, FILE* results, uint64_t remaining) {
  if (std::fread(inputs[0], INPUT_BYTES, 1, stdin) != 1) std::exit(1);
  drive(core, inputs[0]);
  while (remaining > 0) {
    const size_t clocks = remaining < BLOCK_CLOCKS ? remaining : BLOCK_CLOCKS;
    for (size_t i = 0; i < clocks; i++) {
      set_clock(core, false);
      set_clock(core, true);
      sample(core, outputs[i]);
    }
    send(results, clocks);
    remaining -= clocks;
  }
}

}  // namespace harness

int main(int argc, char** argv) {
  // The RTL may print, so its standard output goes to the log and the records go elsewhere.
  FILE* results = fdopen(dup(STDOUT_FILENO), "wb");
  if (results == nullptr || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) return 1;
  std::setvbuf(results, nullptr, _IONBF, 0);
  Verilated::commandArgs(argc, argv);
  // Flip-flops start random, so that a missing reset shows.
  Verilated::randReset(2);
  Verilated::randSeed(1);
  Vcore core;
  if (argc > 1) {
    harness::hold(core, results, 1);
    harness::hold(core, results, 1);
    harness::hold(core, results, std::strtoull(argv[1], nullptr, 10));
  } else {
    harness::lockstep(core, results);
  }
  return std::fclose(results);
}
