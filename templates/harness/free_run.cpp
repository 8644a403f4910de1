// Usage: simulator CLOCK_BIT OUTPUT_BITS POWER_UP, where POWER_UP is 0, 1, or 2 for random.
// Each line of stimulus.txt is a number of clocks and the inputs during them, bit 0 first.
// samples.txt gets a line for each clock, with each output bit before and after the rising edge.

#include <fstream>
#include <string>

#include "Vcore.h"

int main(int argc, char** argv) {
  if (argc != 4) return 1;
  const size_t clock_bit = std::stoul(argv[1]);
  std::string sample(2 * std::stoul(argv[2]), '0');
  Verilated::commandArgs(argc, argv);
  Verilated::randReset(std::stoi(argv[3]));
  Verilated::randSeed(1);
  Vcore core;
  core.strobe = 0;
  core.eval();

  std::ifstream stimulus("stimulus.txt");
  std::ofstream samples("samples.txt");
  std::string inputs;
  const auto apply = [&](char clock) {
    inputs[clock_bit] = clock;
    for (size_t word = 0; 32 * word < inputs.size(); word++) core.inputs[word] = 0;
    for (size_t bit = 0; bit < inputs.size(); bit++) {
      core.inputs[bit / 32] |= static_cast<uint32_t>(inputs[bit] == '1') << bit % 32;
    }
    core.strobe ^= 1;
    core.eval();
  };
  const auto observe = [&](size_t phase) {
    for (size_t bit = 0; 2 * bit < sample.size(); bit++) {
      sample[2 * bit + phase] = (core.outputs[bit / 32] >> bit % 32 & 1) ? '1' : '0';
    }
  };
  for (size_t clocks = 0; stimulus >> clocks >> inputs;) {
    apply('0');
    for (; clocks > 0 && !Verilated::gotFinish(); clocks--) {
      observe(0);
      apply('1');
      observe(1);
      samples << sample << '\n';
      apply('0');
    }
  }
  return samples.flush() ? 0 : 1;
}
