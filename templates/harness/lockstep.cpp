// Drives a Verilated core from records on standard input, and writes its outputs as records.
// All comparing with the model is done by the reader. The first record is the inputs at time 0.
//
// events        Each record ends with the level of the clock, and is sampled once.
// clocks        One clock for each record, sampled before and after the edge.
// hold A B      One clock for each of two records, then A + B for a third, sampled after the edge.
//               Every variable of the model is written out before the B clocks, and after them.
// hold A B P C D  The same, but between A and B the variables become the XOR of those after A and
//               of the changes that some later clocks show: P has a 1 for each. C and D clocks
//               follow for two more records. Samples start with those D.

#include <unistd.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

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

template <bool is_bare = false>
inline void set_clock(Vcore& core, bool level) {
  core.CLOCK_PORT = level;
#ifdef IS_STROBED
  core.mlca_strobe ^= 1;
#endif
#ifdef HAS_BARE_EVAL
  // What eval() adds is for threads and the heap, and takes as long as a small core does.
  if (is_bare) return Vcore___024root___eval(core.rootp);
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

// Without `results`, nothing is sent.
void hold(Vcore& core, FILE* results, uint64_t remaining) {
  while (remaining > 0) {
    const size_t clocks = remaining < BLOCK_CLOCKS ? remaining : BLOCK_CLOCKS;
    for (size_t i = 0; i < clocks; i++) {
      set_clock<true>(core, false);
      set_clock<true>(core, true);
      sample(core, outputs[i]);
    }
    if (results != nullptr) send(results, clocks);
    remaining -= clocks;
  }
}

void hold_next(Vcore& core, FILE* results, uint64_t clocks) {
  if (!drive_next(core)) std::exit(1);
  hold(core, results, clocks);
}

using Variables = std::vector<uint64_t>;

// The symbol table holds every instance of every module by value.
Variables variables(const Vcore& core) {
  Variables words((sizeof(Vcore__Syms) + 7) / 8);
  std::memcpy(words.data(), core.rootp->vlSymsp, sizeof(Vcore__Syms));
  return words;
}

Variables operator^(Variables a, const Variables& b) {
  for (size_t i = 0; i < a.size(); i++) a[i] ^= b[i];
  return a;
}

// Their number, and how they differ from `base`. That leaves out pointers, which vary between runs.
void send_variables(const Vcore& core, FILE* results, const Variables& base) {
  const Variables changes = variables(core) ^ base;
  const uint64_t count = changes.size();
  std::fwrite(&count, sizeof(count), 1, results);
  std::fwrite(changes.data(), sizeof(uint64_t), changes.size(), results);
}

uint64_t number(const char* text) { return std::strtoull(text, nullptr, 10); }

void run_held(Vcore& core, FILE* results, int count, char** arguments) {
  const bool jumps = count == 5;
  for (const uint64_t clocks : {uint64_t{1}, uint64_t{1}, number(arguments[0])}) {
    hold_next(core, jumps ? nullptr : results, clocks);
  }
  const Variables base = variables(core);
  if (jumps) {
    Variables target = base;
    for (const char* pick = arguments[2]; *pick != 0; pick++) {
      hold(core, nullptr, 1);
      if (*pick == '1') target = target ^ variables(core) ^ base;
    }
    std::memcpy(static_cast<void*>(core.rootp->vlSymsp), target.data(), sizeof(Vcore__Syms));
    hold_next(core, nullptr, number(arguments[3]));
    hold_next(core, results, number(arguments[4]));
  }
  send_variables(core, results, base);
  hold(core, results, number(arguments[1]));
  send_variables(core, results, base);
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
  const auto is_mode = [&](const char* name) { return argc > 1 && !std::strcmp(argv[1], name); };
  if (is_mode("events")) harness::run_events(core, results);
  if (is_mode("clocks")) harness::run_clocks(core, results);
  if (is_mode("hold") && argc > 3) harness::run_held(core, results, argc - 2, argv + 2);
  return std::fclose(results);
}
