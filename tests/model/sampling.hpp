#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "interval/interval.hpp"

namespace enclose::test {

/// Random arguments that often sit on the points where elements have a kink, a jump, a pole or an edge.
class Sampler {
 public:
  double uniform(double lower, double upper) { return std::uniform_real_distribution<>(lower, upper)(engine_); }
  std::size_t index(std::size_t count) { return engine_() % count; }

  double point() {
    constexpr std::array special{0.0, 1.0, -1.0, 0.5, -0.5, 2.0, -2.0, 3.0};
    if (index(4) == 0) return special[index(special.size())];
    return index(2) == 0 ? uniform(-1.2, 1.2) : uniform(-6, 6);
  }

  /// Holds `x`, often at an end, and is sometimes unbounded.
  Interval around(double x) { return {x - reach(), x + reach()}; }

  double member(Interval x) {
    const double lower = std::max(x.lower(), -50.0);
    const double upper = std::min(x.upper(), 50.0);
    return std::clamp(index(3) == 0 ? point() : uniform(lower, upper), lower, upper);
  }

 private:
  double reach() {
    constexpr std::array scales{0.0, 0.0, 1e-6, 1e-2, 0.1, 1.0, 4.0};
    return index(20) == 0 ? infinity : scales[index(scales.size())] * uniform(0.5, 1);
  }

  std::mt19937_64 engine_{2024};
};

/// Whether a floating-point result agrees with another way to compute it.
inline bool is_near(double value, double reference, double tolerance) {
  return std::abs(value - reference) <= tolerance * std::max(1.0, std::abs(reference));
}

}  // namespace enclose::test
