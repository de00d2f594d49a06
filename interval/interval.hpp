#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "interval/policies.hpp"

namespace enclose {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double largest_double = std::numeric_limits<double>::max();

/// A closed set of real numbers; it may be empty or unbounded.
/// The law of every operation in interval/: the result holds f(x) for every x in the arguments at which f is defined.
/// Arithmetic requires a live RoundUpward.
class Interval {
 public:
  Interval() = default;

  /// An infinite or NaN point becomes the whole line, so that a failed floating-point proposal can discard nothing.
  Interval(double point) : lower_(point), upper_(point) {
    if (!(std::abs(point) <= largest_double)) [[unlikely]] {
      *this = entire();
    }
  }

  /// Empty if lower > upper. A NaN end is unbounded, and an end that overflowed inward is the largest double.
  Interval(double lower, double upper)
      : lower_(lower >= -infinity ? std::min(lower, largest_double) : -infinity),
        upper_(upper <= infinity ? std::max(upper, -largest_double) : infinity) {
    if (lower > upper) *this = empty();
  }

  /// Requires: lower <= upper, lower < infinity and upper > -infinity.
  [[nodiscard]] static Interval unchecked(double lower, double upper) {
    return Interval(detail::BoostInterval(lower, upper, true));
  }
  [[nodiscard]] static Interval empty() { return unchecked(detail::TotalPolicy::nan(), detail::TotalPolicy::nan()); }
  [[nodiscard]] static Interval entire() { return unchecked(-infinity, infinity); }
  [[nodiscard]] static Interval nonnegative() { return unchecked(0, infinity); }

  /// NaN when empty, so that every comparison with an end of the empty set is false.
  [[nodiscard]] double lower() const { return lower_; }
  [[nodiscard]] double upper() const { return upper_; }

  [[nodiscard]] bool is_empty() const { return !(lower() <= upper()); }
  [[nodiscard]] bool is_point() const { return lower() == upper(); }
  [[nodiscard]] bool is_bounded() const { return lower() > -infinity && upper() < infinity; }
  [[nodiscard]] bool contains(double x) const { return lower() <= x && x <= upper(); }
  [[nodiscard]] bool contains(Interval x) const {
    return (lower() <= x.lower() && x.upper() <= upper()) || x.is_empty();
  }
  [[nodiscard]] bool contains_in_interior(Interval x) const { return lower() < x.lower() && x.upper() < upper(); }

  /// Rounded up.
  [[nodiscard]] double width() const { return sub_up(upper(), lower()); }
  /// The largest and the least absolute value.
  [[nodiscard]] double magnitude() const { return std::max(-lower(), upper()); }
  [[nodiscard]] double mignitude() const { return std::max(std::max(lower(), -upper()), 0.0); }

  /// A finite member: the middle if bounded, else the member nearest to zero.
  [[nodiscard]] double midpoint() const {
    const double middle = is_bounded() ? 0.5 * lower() + 0.5 * upper() : 0.0;
    return std::min(std::max(middle, lower()), upper());
  }

  friend Interval operator-(Interval x) { return unchecked(-x.upper(), -x.lower()); }
  friend Interval operator+(Interval x, Interval y) { return Interval(x.boost() + y.boost()); }
  friend Interval operator-(Interval x, Interval y) { return Interval(x.boost() - y.boost()); }
  friend Interval operator*(Interval x, Interval y) { return Interval(x.boost() * y.boost()); }
  friend Interval operator/(Interval x, Interval y) {
    // Boost gives the whole line for [a, 0] / [0, b], but the half-line for its mirror image.
    if (x.upper() == 0) [[unlikely]]
      return -Interval((-x).boost() / y.boost());
    return Interval(x.boost() / y.boost());
  }
  Interval& operator+=(Interval y) { return *this = *this + y; }
  Interval& operator-=(Interval y) { return *this = *this - y; }
  Interval& operator*=(Interval y) { return *this = *this * y; }
  Interval& operator/=(Interval y) { return *this = *this / y; }

  /// Equality of sets.
  friend bool operator==(Interval x, Interval y) {
    return (x.lower() == y.lower() && x.upper() == y.upper()) || (x.is_empty() && y.is_empty());
  }

 private:
  explicit Interval(const detail::BoostInterval& value) : lower_(value.lower()), upper_(value.upper()) {}
  [[nodiscard]] detail::BoostInterval boost() const { return {lower_, upper_, true}; }

  // Boost's class is not trivially copyable, so holding one would keep intervals out of registers in calls.
  double lower_ = 0;
  double upper_ = 0;
};

[[nodiscard]] inline bool overlap(Interval x, Interval y) { return x.lower() <= y.upper() && y.lower() <= x.upper(); }

[[nodiscard]] inline Interval intersect(Interval x, Interval y) {
  if (!overlap(x, y)) return Interval::empty();
  return Interval::unchecked(std::max(x.lower(), y.lower()), std::min(x.upper(), y.upper()));
}

[[nodiscard]] inline Interval hull(Interval x, Interval y) {
  if (x.is_empty()) return y;
  if (y.is_empty()) return x;
  return Interval::unchecked(std::min(x.lower(), y.lower()), std::max(x.upper(), y.upper()));
}

[[nodiscard]] inline Interval abs(Interval x) { return Interval::unchecked(x.mignitude(), x.magnitude()); }

[[nodiscard]] inline Interval square(Interval x) {
  const Interval size = abs(x);
  return Interval::unchecked(mul_down(size.lower(), size.lower()), mul_up(size.upper(), size.upper()));
}

using Box = std::vector<Interval>;

}  // namespace enclose
