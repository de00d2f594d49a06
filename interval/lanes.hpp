#pragma once

#include <array>
#include <cstdint>

#include "interval/interval.hpp"

namespace enclose {

inline constexpr std::size_t lane_count = 16;

/// A set of lanes: bit i stands for lane i.
using LaneMask = std::uint32_t;
inline constexpr LaneMask all_lanes = (1U << lane_count) - 1;

/// Sixteen intervals, which vector instructions handle together. Each may be empty or unbounded.
/// Arithmetic requires a live RoundUpward.
struct alignas(64) IntervalLanes {
  /// Leaves the lanes unset.
  IntervalLanes() = default;
  explicit IntervalLanes(Interval x) {
    negated_lower.fill(-x.lower());
    upper.fill(x.upper());
  }

  [[nodiscard]] Interval get(std::size_t lane) const { return Interval::unchecked(-negated_lower[lane], upper[lane]); }
  void set(std::size_t lane, Interval x) {
    negated_lower[lane] = -x.lower();
    upper[lane] = x.upper();
  }

  // With the lower ends negated, rounding upward rounds both ends outward.
  std::array<double, lane_count> negated_lower;
  std::array<double, lane_count> upper;
};

[[nodiscard]] inline IntervalLanes operator-(const IntervalLanes& x) {
  IntervalLanes negated;
  negated.negated_lower = x.upper;
  negated.upper = x.negated_lower;
  return negated;
}
[[nodiscard]] IntervalLanes operator+(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes operator-(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes operator*(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes operator/(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes operator*(Interval factor, const IntervalLanes& x);

/// Each function means in every lane what its scalar namesake means, though the last digits may differ.
namespace lanes {

[[nodiscard]] IntervalLanes abs(const IntervalLanes& x);
[[nodiscard]] IntervalLanes square(const IntervalLanes& x);
[[nodiscard]] IntervalLanes sqrt(const IntervalLanes& x);
[[nodiscard]] IntervalLanes exp(const IntervalLanes& x);
[[nodiscard]] IntervalLanes log(const IntervalLanes& x);
[[nodiscard]] IntervalLanes x_log_x(const IntervalLanes& x);
[[nodiscard]] IntervalLanes sin(const IntervalLanes& x);
[[nodiscard]] IntervalLanes cos(const IntervalLanes& x);
[[nodiscard]] IntervalLanes asin(const IntervalLanes& x);
[[nodiscard]] IntervalLanes acos(const IntervalLanes& x);
[[nodiscard]] IntervalLanes atan(const IntervalLanes& x);
[[nodiscard]] IntervalLanes tanh(const IntervalLanes& x);
[[nodiscard]] IntervalLanes integers_in(const IntervalLanes& x);
[[nodiscard]] IntervalLanes intersect(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes hull(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes min(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes max(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes pow(const IntervalLanes& x, const IntervalLanes& y);
[[nodiscard]] IntervalLanes abs_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes square_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes sqrt_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes exp_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes log_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes x_log_x_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes sin_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes cos_reverse(const IntervalLanes& value, const IntervalLanes& x);
[[nodiscard]] IntervalLanes multiply_reverse(const IntervalLanes& value, const IntervalLanes& x,
                                             const IntervalLanes& other);
[[nodiscard]] IntervalLanes pow_reverse_base(const IntervalLanes& value, const IntervalLanes& base,
                                             const IntervalLanes& exponent);
[[nodiscard]] IntervalLanes pow_reverse_exponent(const IntervalLanes& value, const IntervalLanes& base,
                                                 const IntervalLanes& exponent);
[[nodiscard]] IntervalLanes integer_power(const IntervalLanes& x, int exponent);
[[nodiscard]] IntervalLanes integer_power_reverse(const IntervalLanes& value, const IntervalLanes& x, int exponent);

/// The lanes of x that lie within [lower, upper] and are not empty.
[[nodiscard]] LaneMask within(const IntervalLanes& x, double lower, double upper);
/// The hull of the chosen lanes.
[[nodiscard]] Interval hull_of(const IntervalLanes& x, LaneMask chosen = all_lanes);

/// A scalar function applied lane by lane, for those that have no vector form.
template <class Function, class... Lanes>
[[nodiscard]] IntervalLanes each(Function function, const Lanes&... arguments) {
  IntervalLanes result;
  for (std::size_t lane = 0; lane < lane_count; ++lane) result.set(lane, function(arguments.get(lane)...));
  return result;
}

}  // namespace lanes
}  // namespace enclose
