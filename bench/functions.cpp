// The time per interval of the functions that propagation calls most, as scalars and in lanes.

#include "interval/functions.hpp"

#include <benchmark/benchmark.h>

#include <random>

#include "interval/lanes.hpp"
#include "interval/reverse.hpp"

namespace enclose {
namespace {

constexpr std::size_t block_count = 64;

/// Intervals within [0.1, 1] times `scale`.
std::vector<IntervalLanes> random_blocks(double scale) {
  std::mt19937 random(static_cast<unsigned>(scale));
  std::uniform_real_distribution<double> uniform(0.1 * scale, scale);
  std::vector<IntervalLanes> blocks(block_count);
  for (IntervalLanes& block : blocks) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) block.set(lane, hull(uniform(random), uniform(random)));
  }
  return blocks;
}

template <class Function>
void add(const std::string& name, Function function) {
  benchmark::RegisterBenchmark(name.c_str(), [function](benchmark::State& state) {
    const std::vector<IntervalLanes> values = random_blocks(1);
    const std::vector<IntervalLanes> arguments = random_blocks(3);
    const RoundUpward upward;
    while (state.KeepRunningBatch(block_count * lane_count)) {
      for (std::size_t k = 0; k < block_count; ++k) {
        if constexpr (std::is_invocable_v<Function, Interval, Interval>) {
          benchmark::DoNotOptimize(lanes::each(function, values[k], arguments[k]));
        } else {
          benchmark::DoNotOptimize(function(values[k], arguments[k]));
        }
      }
    }
  });
}

void add_scalars() {
  add("sqrt", [](Interval, Interval x) { return sqrt(x); });
  add("exp", [](Interval, Interval x) { return exp(x); });
  add("log", [](Interval, Interval x) { return log(x); });
  add("x_log_x", [](Interval, Interval x) { return x_log_x(x); });
  add("sin", [](Interval, Interval x) { return sin(x); });
  add("tan", [](Interval, Interval x) { return tan(x); });
  add("atan", [](Interval, Interval x) { return atan(x); });
  add("integer_power", [](Interval, Interval x) { return integer_power(x, 5); });
  add("pow", [](Interval, Interval x) { return pow(x, 0.6); });
  add("square_reverse", square_reverse);
  add("multiply_reverse", [](Interval y, Interval x) { return multiply_reverse(y, x, x); });
  add("integer_power_reverse", [](Interval y, Interval x) { return integer_power_reverse(y, x, 3); });
  add("pow_reverse_base", [](Interval y, Interval x) { return pow_reverse_base(y, x, 0.6); });
  add("x_log_x_reverse", x_log_x_reverse);
  add("sin_reverse", sin_reverse);
}

void add_lanes() {
  using Lanes = const IntervalLanes&;
  add("lanes/exp", [](Lanes, Lanes x) { return lanes::exp(x); });
  add("lanes/log", [](Lanes, Lanes x) { return lanes::log(x); });
  add("lanes/sin", [](Lanes, Lanes x) { return lanes::sin(x); });
  add("lanes/pow", [](Lanes y, Lanes x) { return lanes::pow(x, y); });
  add("lanes/square_reverse", lanes::square_reverse);
  add("lanes/integer_power_reverse", [](Lanes y, Lanes x) { return lanes::integer_power_reverse(y, x, 3); });
  add("lanes/x_log_x_reverse", lanes::x_log_x_reverse);
  add("lanes/sin_reverse", lanes::sin_reverse);
}

}  // namespace
}  // namespace enclose

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  enclose::add_scalars();
  enclose::add_lanes();
  benchmark::RunSpecifiedBenchmarks();
}
