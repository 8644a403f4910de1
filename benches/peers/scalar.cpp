// Counts the period of a 32-cell 90/150 automaton, whose mask is the argument, one state at a time.

#include <cstdint>
#include <cstdio>
#include <cstdlib>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const uint32_t mask = std::strtoul(argv[1], nullptr, 2);
  uint32_t state = 1;
  unsigned long long period = 0;
  do {
    state = (state << 1) ^ (state >> 1) ^ (state & mask);
    period++;
  } while (state != 1);
  std::printf("%llu\n", period);
  return 0;
}
