// Rearranges streams of 32-bit words, to put a generator's weakest views before a test battery.
//   fold bits FIRST COUNT     packs COUNT bits of each word, from bit FIRST; COUNT divides 32
//   fold interleave FILE...   takes a word from each file in turn
//   fold xor FILE...          XORs the files

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

using Words = std::vector<uint32_t>;
constexpr size_t BLOCK = 1 << 15;

static bool take(FILE* file, Words& words) {
  return file != nullptr && std::fread(words.data(), 4, words.size(), file) == words.size();
}

static bool give(const Words& words) {
  return std::fwrite(words.data(), 4, words.size(), stdout) == words.size();
}

static void pack(unsigned low, unsigned count) {
  const unsigned parts = 32 / count;
  Words in(BLOCK), out(BLOCK / parts);
  while (take(stdin, in)) {
    for (size_t i = 0; i < out.size(); i++) {
      uint32_t word = 0;
      for (unsigned k = 0; k < parts; k++) {
        word |= (in[i * parts + k] >> low & (0xffffffffu >> (32 - count))) << (k * count);
      }
      out[i] = word;
    }
    if (!give(out)) return;
  }
}

static void merge(const std::vector<FILE*>& files, bool xors) {
  const size_t stride = xors ? 1 : files.size();
  Words in(BLOCK), out;
  do {
    out.assign(BLOCK * stride, 0);
    for (size_t k = 0; k < files.size(); k++) {
      if (!take(files[k], in)) return;
      for (size_t i = 0; i < BLOCK; i++) out[i * stride + k % stride] ^= in[i];
    }
  } while (give(out));
}

int main(int argc, char** argv) {
  const std::string mode = argc > 3 ? argv[1] : "";
  if (mode == "bits") {
    pack(std::atoi(argv[2]), std::atoi(argv[3]));
  } else if (mode == "interleave" || mode == "xor") {
    std::vector<FILE*> files;
    for (int k = 2; k < argc; k++) files.push_back(std::fopen(argv[k], "rb"));
    merge(files, mode == "xor");
  } else {
    return 2;
  }
  return 0;
}
