// Streams every possible operand through the Verilated divider at full rate, on several threads.
//
// "design.h" describes the division, and gives `set_NAME` and `get_NAME` for each signal of the
// stream interface. If the design lacks a signal, its setter does nothing and its getter returns
// the fallback.
//
// Usage: harness THREADS. It prints lines of words:
//   done VECTORS CYCLES LATENCY LATENCY INTERVAL INTERVAL     after each block; least, then most
//   fail KIND INDEX DETAIL...                                 for each thread that finds a fault
#include <atomic>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <thread>
#include <vector>

#include "reference.h"

constexpr uint64_t TOTAL = uint64_t{1} << OPERAND_BITS;
constexpr uint64_t BLOCK = std::min(TOTAL, uint64_t{1} << 18);
constexpr uint64_t TIMEOUT = 2 * std::max(LATENCY, INTERVAL) + 16;

// An operation's index holds the bits of dividend, divisor, is_signed and is_word, lowest first.
constexpr int DIVISOR_AT = SHAPES[0].dividend.width;
constexpr int IS_SIGNED_AT = DIVISOR_AT + SHAPES[0].divisor.width;
constexpr int IS_WORD_AT = IS_SIGNED_AT + RUNTIME;

struct MinMax {
  uint64_t least = UINT64_MAX, most = 0;
  void add(uint64_t value) { least = std::min(least, value), most = std::max(most, value); }
};

class Worker {
 public:
  Worker() {
    set_ce(top, 1), set_out_ready(top, 1), set_flush(top, 0), set_in_valid(top, 0);
    set_rst(top, 1), evaluate(), clock_edge(), set_rst(top, 0);
  }

  // Runs the block of operations that starts at index `first`, and returns whether all are right.
  bool run(uint64_t first) {
    const uint64_t end = first + BLOCK;
    uint64_t sent = first, checked = first, cycle = 0, last_event = 0;
    MinMax latency, interval;
    for (; checked < end; cycle++, clock_edge()) {
      drive(sent, sent < end);
      if (sent < end && get_in_ready(top, 1)) {
        if (sent > first) interval.add(cycle - accepted[(sent - 1) % QUEUE_SIZE]);
        accepted[sent++ % QUEUE_SIZE] = cycle;
      }
      if (get_out_valid(top, 1)) {
        if (checked == sent) return fail("handshake", checked);
        if (!check_results(checked)) return false;
        latency.add(cycle - accepted[checked++ % QUEUE_SIZE]);
        last_event = cycle;
      }
      if (cycle - last_event > TIMEOUT) return fail("hang", checked);
    }
    printf("done %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", BLOCK,
           cycle, latency.least, latency.most, interval.least, interval.most);
    return true;
  }

 private:
  static constexpr uint64_t QUEUE_SIZE = 2 * TIMEOUT;  // more operations than can be in flight
  VerilatedContext context;
  Vtop top{(context.threads(1), context.randReset(2), context.randSeed(1), &context)};
  std::vector<uint64_t> accepted = std::vector<uint64_t>(QUEUE_SIZE);

  void evaluate() { set_clk(top, 0), top.eval(); }

  void clock_edge() {
    if (CLOCKED) set_clk(top, 1), top.eval();
  }

  void drive(uint64_t index, bool valid) {
    set_in_valid(top, valid);
    set_dividend(top, index);
    set_divisor(top, index >> DIVISOR_AT);
    set_is_signed(top, index >> IS_SIGNED_AT);
    set_is_word(top, index >> IS_WORD_AT);
    evaluate();
  }

  bool check_results(uint64_t index) {
    const bool is_signed = index >> IS_SIGNED_AT & RUNTIME, is_word = index >> IS_WORD_AT;
    const Shapes& shapes = SHAPES[is_signed];
    const Expected wanted =
        is_word ? expected_of_words(index, index >> DIVISOR_AT, WORD_SHAPES[is_signed], shapes)
                : expected(index, index >> DIVISOR_AT, shapes);
    const Number quotient = wrap(get_quotient(top, wanted.quotient), shapes.quotient);
    const Number remainder = wrap(get_remainder(top, wanted.remainder), shapes.remainder);
    const Number wanted_digits = packed_digits(wanted.remainder);
    const Number digits = get_digits(top, wanted_digits);
    const bool div_by_zero = get_div_by_zero(top, wanted.div_by_zero);
    const bool overflow = get_overflow(top, wanted.overflow);
    const bool results =
        quotient == wanted.quotient && remainder == wanted.remainder && digits == wanted_digits;
    const bool flags = div_by_zero == wanted.div_by_zero && overflow == wanted.overflow;
    return (flags && (results || !wanted.defined)) ||
           fail("wrong", index, {quotient, remainder, digits, div_by_zero, overflow});
  }

  static bool fail(const char* kind, uint64_t index, std::initializer_list<__int128> got = {}) {
    flockfile(stdout);
    printf("fail %s %" PRIx64, kind, index);
    for (__int128 value : got)
      printf(" %" PRIx64 "%016" PRIx64, uint64_t(value >> 64), uint64_t(value));
    printf("\n");
    funlockfile(stdout);
    return false;
  }
};

double sc_time_stamp() { return 0; }

int main(int, char** arguments) {
  setvbuf(stdout, nullptr, _IOLBF, 0);
  // Blocks start in order and are never abandoned, so the lowest faulty index is always found.
  std::atomic<uint64_t> next{0};
  const auto work = [&next] {
    Worker worker;
    for (uint64_t first; (first = next.fetch_add(BLOCK)) < TOTAL;)
      if (!worker.run(first)) next = TOTAL;
  };
  std::vector<std::thread> threads;
  for (int count = atoi(arguments[1]); count > 0; count--) threads.emplace_back(work);
  for (std::thread& thread : threads) thread.join();
}
