// Rearranges streams of 32-bit words, to put a generator's weakest views before a test battery.
//   fold bits FIRST COUNT    packs COUNT bits of each word, from bit FIRST; COUNT divides 32
//   fold interleave FILE     alternates the words of standard input and FILE
//   fold xor FILE            XORs them

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

constexpr size_t WORDS = 1 << 15;
static uint32_t first[WORDS], second[WORDS], out[2 * WORDS];

int main(int argc, char** argv) {
  const std::string mode = argc > 2 ? argv[1] : "";
  const bool packs = mode == "bits" && argc > 3;
  FILE* other = mode == "interleave" || mode == "xor" ? std::fopen(argv[2], "rb") : nullptr;
  if (!packs && other == nullptr) return 2;
  const unsigned low = packs ? std::atoi(argv[2]) : 0, count = packs ? std::atoi(argv[3]) : 32;
  while (std::fread(first, 4, WORDS, stdin) == WORDS) {
    size_t length = 0;
    if (packs) {
      for (size_t i = 0; i < WORDS; i += 32 / count) {
        uint32_t word = 0;
        for (unsigned k = 0; k < 32 / count; k++) {
          word |= (first[i + k] >> low & (0xffffffffu >> (32 - count))) << (k * count);
        }
        out[length++] = word;
      }
    } else if (std::fread(second, 4, WORDS, other) == WORDS) {
      const bool xors = mode == "xor";
      for (size_t i = 0; i < WORDS; i++) {
        out[length++] = xors ? first[i] ^ second[i] : first[i];
        if (!xors) out[length++] = second[i];
      }
    }
    if (length == 0 || std::fwrite(out, 4, length, stdout) != length) break;
  }
  return other == nullptr ? 0 : std::fclose(other);
}
