#pragma once

#include "interval/interval.hpp"

// Bounds that grow with a scale M, of which only M >= 2^least_scale_exponent is known. All under a live RoundUpward.

namespace enclose {

inline constexpr int least_scale_exponent = 20;

/// factor * M^order. Neither is negative, and an infinite factor bounds nothing.
struct ScalePower {
  double factor = 0;
  double order = 0;
};

/// Each result is at least the exact one, for every M.
[[nodiscard]] ScalePower operator+(ScalePower a, ScalePower b);
[[nodiscard]] ScalePower operator*(ScalePower a, ScalePower b);
[[nodiscard]] ScalePower larger(ScalePower a, ScalePower b);
/// Requires: the exponent is positive.
[[nodiscard]] ScalePower raised(ScalePower base, Interval exponent);
/// At least every M that is at most `bound`; infinite if there is no largest one.
[[nodiscard]] double largest_scale(ScalePower bound);

/// A real number that lies in `range`, and also between -below and above.
class Growth {
 public:
  Growth(Interval range = {}) : Growth(range, unknown, unknown) {}
  Growth(Interval range, ScalePower below, ScalePower above);

  static constexpr ScalePower unknown{infinity, infinity};
  /// An end of a range from here on is as good as none.
  static constexpr double huge = 1e30;

  [[nodiscard]] Interval range() const { return range_; }
  [[nodiscard]] ScalePower below() const { return below_; }
  [[nodiscard]] ScalePower above() const { return above_; }
  [[nodiscard]] ScalePower magnitude() const { return larger(below_, above_); }

  /// Takes those of the other's powers that grow more slowly. Returns whether an order fell.
  bool learn(const Growth& other);

  friend Growth operator-(const Growth& x) { return {-x.range_, x.above_, x.below_}; }
  friend Growth operator+(const Growth& x, const Growth& y);
  friend Growth operator-(const Growth& x, const Growth& y) { return x + -y; }
  friend Growth operator*(const Growth& x, const Growth& y);
  friend Growth square(const Growth& x);
  friend Growth hull(const Growth& x, const Growth& y);
  Growth& operator+=(const Growth& y) { return *this = *this + y; }

 private:
  Interval range_;
  ScalePower below_;
  ScalePower above_;
};

}  // namespace enclose
