// Baselines on NTL.
//   ntl synth HEX            the Frobenius test, then Cattell-Muzio for an odd degree
//   ntl min-cost LAST FILE   the cheapest automata of widths 2 to LAST, with factors from FILE

#include <NTL/GF2XFactoring.h>
#include <NTL/ZZ.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

using namespace NTL;

static int synth(const std::string& hex) {
  GF2X p, x, power, f, g, z, quotient, rest;
  for (size_t digit = 0; digit < hex.size(); digit++) {
    const int value = std::stoi(hex.substr(hex.size() - 1 - digit, 1), nullptr, 16);
    for (int bit = 0; bit < 4; bit++) SetCoeff(p, 4 * digit + bit, value >> bit & 1);
  }
  const GF2XModulus modulus(p);
  SetX(x);
  power = x;
  for (long i = 0; i < deg(p); i++) SqrMod(power, power, modulus);
  if (power != x) return 1;

  rem(f, (sqr(x) + x) * diff(p), modulus);
  SqrMod(g, InvMod(f, p), modulus);
  z = g;
  for (long i = 0; i < deg(p) / 2; i++) {
    SqrMod(z, z, modulus);
    SqrMod(z, z, modulus);
    z += g;
  }
  GF2X next = MulMod(z, f, modulus);
  std::string rules;
  while (!IsZero(next)) {
    DivRem(quotient, rest, p, next);
    rules += IsOne(ConstTerm(quotient)) ? '1' : '0';
    swap(p, next);
    swap(next, rest);
  }
  std::cout << std::min(rules, std::string(rules.rbegin(), rules.rend())) << "\n";
  return 0;
}

static bool is_maximal(long width, long first, long second, const std::vector<ZZ>& primes) {
  GF2X older, p(1), shifted;
  for (long cell = 0; cell < width; cell++) {
    MulByX(shifted, p);
    older += shifted;
    if (cell == first || cell == second) older += p;
    swap(older, p);
  }
  if (!IterIrredTest(p)) return false;
  const GF2XModulus modulus(p);
  const ZZ order = power2_ZZ(width) - 1;
  return std::none_of(primes.begin(), primes.end(),
                      [&](const ZZ& prime) { return IsOne(PowerXMod(order / prime, modulus)); });
}

static std::string cheapest(long width, const std::vector<ZZ>& primes) {
  for (long cell = 0; 2 * cell < width; cell++) {
    if (is_maximal(width, cell, cell, primes)) return std::to_string(cell);
  }
  for (long a = 0; a < width; a++) {
    for (long b = a + 1; a + b < width; b++) {
      if (is_maximal(width, a, b, primes)) return std::to_string(a) + " " + std::to_string(b);
    }
  }
  return "none";
}

static int min_cost(long last, const char* path) {
  std::map<long, std::vector<ZZ>> primes;
  std::ifstream table(path);
  for (std::string line; std::getline(table, line);) {
    std::istringstream fields(line);
    long base = 0, d = 0;
    if (!(fields >> base >> d) || base != 2 || d > last) continue;
    for (std::string prime; fields >> prime;) {
      for (long n = d; n <= last; n += d) primes[n].push_back(conv<ZZ>(prime.c_str()));
    }
  }
  for (long width = 2; width <= last; width++) {
    std::cout << width << "  " << cheapest(width, primes[width]) << "\n";
  }
  return 0;
}

int main(int argc, char** argv) {
  if (argc == 3) return synth(argv[2]);
  return argc == 4 ? min_cost(std::stol(argv[2]), argv[3]) : 2;
}
