// Reads and writes bit fields of Verilator's ports. A port of up to 64 bits is an integer, and a
// wider one is an array of 32-bit words.
#pragma once
#include "Vtop.h"

struct Shape {
  int width;
  bool is_signed;
};

struct Shapes {
  Shape dividend, divisor, quotient, remainder;
};

enum class Rounding { trunc, floor, euclid, ceil, nearest, nearest_away, nearest_up };
// The values of --on-zero, --on-zero-remainder and --on-overflow; `none` if the option is not given.
enum class Rule { none, ones, saturate, zero, mips, dividend };

using Bits = unsigned __int128;

template <int OFFSET, int WIDTH, typename Port>
inline void set_field(Port& port, uint64_t value) {
  static_assert(OFFSET + WIDTH <= 64);
  constexpr uint64_t mask = ~uint64_t{0} >> (64 - WIDTH) << OFFSET;
  port = (OFFSET ? port & ~mask : 0) | (value << OFFSET & mask);
}

template <int OFFSET, int WIDTH>
inline Bits get_field(uint64_t port) {
  return port >> OFFSET & ~uint64_t{0} >> (64 - WIDTH);
}

template <int OFFSET, int WIDTH, size_t WORDS>
inline Bits get_field(const VlWide<WORDS>& port) {
  Bits value = 0;
  for (int bit = OFFSET + WIDTH - 1; bit >= OFFSET; bit--)
    value = value << 1 | (port.at(bit / 32) >> bit % 32 & 1);
  return value;
}
