#pragma once

#include <mpfr.h>

#include <catch2/catch.hpp>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "interval/lanes.hpp"
#include "interval/regularity.hpp"

namespace enclose {
std::ostream& operator<<(std::ostream& stream, Interval x);
}

namespace enclose::test {

using Binary = std::function<Interval(Interval, Interval)>;
using Ternary = std::function<Interval(Interval, Interval, Interval)>;
using LaneBinary = std::function<IntervalLanes(const IntervalLanes&, const IntervalLanes&)>;
using LaneTernary = std::function<IntervalLanes(const IntervalLanes&, const IntervalLanes&, const IntervalLanes&)>;

/// An operation on x and y; one of a single argument ignores y. Members that it lacks are null.
struct Operation {
  std::string name;
  /// The most doubles by which an end may miss the tightest one, at a point of moderate size.
  int ulps;
  /// Gives NaN or an infinity outside the domain.
  std::function<void(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t)> oracle;
  Binary scalar;
  LaneBinary in_lanes;
  std::function<Regularity(Interval, Interval)> regularity;
  /// These take the value, x and y.
  Ternary reverse_x;
  LaneTernary reverse_x_in_lanes;
  Ternary reverse_y;
  LaneTernary reverse_y_in_lanes;

  /// The tightest interval around the value at a point; empty outside the domain.
  [[nodiscard]] Interval exact(double x, double y) const;
};

[[nodiscard]] const std::vector<Operation>& operations();
[[nodiscard]] Operation power_operation(int exponent);

/// Runs `check` under every target that the processor has.
void on_every_target(const std::function<void()>& check);

/// Whether no end of x lies more than `ulps` doubles outside `tightest`.
[[nodiscard]] bool within_ulps(Interval x, Interval tightest, int ulps);

class Sampler {
 public:
  [[nodiscard]] double uniform(double lower, double upper);
  /// A finite number: ordinary, of any size, or next to a value at which some function is delicate.
  [[nodiscard]] double number();
  /// An interval that holds x: a point, narrow, wide or unbounded.
  [[nodiscard]] Interval around(double x);

 private:
  std::mt19937_64 random_{1788};
};

}  // namespace enclose::test
