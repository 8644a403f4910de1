// Drives a Verilated core from records on standard input, and writes its outputs as records.
// All comparing with the model is done by the reader. The first record is the inputs at time 0.
//
// events        Each record ends with the level of the clock, and is sampled once.
// clocks        One clock for each record, sampled before and after the edge.
// hold A B      One clock for each of two records, then A + B for a third, sampled after the edge.
//               Ends with a word that is 1 if the B clocks left every variable as they found it.

#include <unistd.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#include "Vcore.h"
#include "Vcore__Syms.h"
#include "ports.h"

namespace harness {

constexpr size_t BLOCK_CLOCKS = 1 + (1 << 16) / OUTPUT_BYTES;
constexpr size_t EVENT_BYTES = INPUT_BYTES + 8;
unsigned char inputs[BLOCK_CLOCKS * EVENT_BYTES];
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
  core.CLOCK_PORT = level;
#ifdef IS_STROBED
  core.mlca_strobe ^= 1;
#endif
  core.eval();
}

bool drive_next(Vcore& core) {
  const bool has_record = std::fread(inputs, INPUT_BYTES, 1, stdin) == 1;
  drive(core, inputs);
  return has_record;
}

void send(FILE* results, size_t records) {
  if (Verilated::gotFinish() || std::fwrite(outputs, OUTPUT_BYTES, records, results) != records) {
    std::exit(0);
  }
}

void run_events(Vcore& core, FILE* results) {
  while (size_t events = std::fread(inputs, EVENT_BYTES, BLOCK_CLOCKS, stdin)) {
    for (size_t i = 0; i < events; i++) {
      drive(core, inputs + i * EVENT_BYTES);
      set_clock(core, inputs[i * EVENT_BYTES + INPUT_BYTES] & 1);
      sample(core, outputs[i]);
    }
    send(results, events);
  }
}

void run_clocks(Vcore& core, FILE* results) {
  while (size_t clocks = std::fread(inputs, INPUT_BYTES, BLOCK_CLOCKS, stdin)) {
    for (size_t i = 0; i < clocks; i++) {
      drive(core, inputs + i * INPUT_BYTES);
      set_clock(core, false);
      sample(core, outputs[2 * i]);
      set_clock(core, true);
      sample(core, outputs[2 * i + 1]);
    }
    send(results, 2 * clocks);
  }
}

void hold(Vcore& core, FILE* results, uint64_t remaining) {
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

// The symbol table holds every instance of every module by value.
std::string variables(const Vcore& core) {
  return std::string(reinterpret_cast<const char*>(core.rootp->vlSymsp), sizeof(Vcore__Syms));
}

void run_held(Vcore& core, FILE* results, uint64_t lead_in, uint64_t lap) {
  for (const uint64_t clocks : {uint64_t{1}, uint64_t{1}, lead_in}) {
    if (!drive_next(core)) std::exit(1);
    hold(core, results, clocks);
  }
  const std::string before = variables(core);
  hold(core, results, lap);
  const uint64_t is_back = variables(core) == before;
  std::fwrite(&is_back, sizeof(is_back), 1, results);
}

}  // namespace harness

int main(int argc, char** argv) {
#ifdef _WIN32
  _setmode(STDIN_FILENO, _O_BINARY);
  _setmode(STDOUT_FILENO, _O_BINARY);
#endif
  // The RTL may print, so its standard output goes to the log and the records go elsewhere.
  FILE* results = fdopen(dup(STDOUT_FILENO), "wb");
  if (results == nullptr || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) return 1;
  std::setvbuf(results, nullptr, _IONBF, 0);
  Verilated::commandArgs(argc, argv);
  // Flip-flops start random, so that a missing reset shows.
  Verilated::randReset(2);
  Verilated::randSeed(1);
  Vcore core;
#define TIE(port, bytes) std::memcpy(&core.port, bytes, sizeof(core.port));
  TIED_PORTS(TIE);
  harness::drive_next(core);
  core.CLOCK_PORT = 0;
  core.eval();
  harness::set_clock(core, false);
  const std::string mode = argc > 1 ? argv[1] : "";
  if (mode == "events") harness::run_events(core, results);
  if (mode == "clocks") harness::run_clocks(core, results);
  if (mode == "hold" && argc > 3) harness::run_held(core, results, std::stoull(argv[2]), std::stoull(argv[3]));
  return std::fclose(results);
}
