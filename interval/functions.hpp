#pragma once

#include "interval/interval.hpp"

// Each function encloses its values over the part of the argument that lies in its domain.

namespace enclose {

[[nodiscard]] Interval pi_interval();

[[nodiscard]] Interval sqrt(Interval x);
[[nodiscard]] Interval cbrt(Interval x);
/// x^0 is 1 everywhere.
[[nodiscard]] Interval integer_power(Interval x, int exponent);
/// x^y for x > 0, and 0 for x = 0 < y: IEEE 1788's pow.
[[nodiscard]] Interval pow(Interval x, Interval y);
/// The languages' x^y: also 0^0 = 1, and a negative base at every integer exponent.
[[nodiscard]] Interval general_power(Interval x, Interval y);

[[nodiscard]] Interval exp(Interval x);
[[nodiscard]] Interval exp2(Interval x);
[[nodiscard]] Interval exp10(Interval x);
[[nodiscard]] Interval log(Interval x);
[[nodiscard]] Interval log2(Interval x);
[[nodiscard]] Interval log10(Interval x);
/// x ln x for x > 0, with the sharp range.
[[nodiscard]] Interval x_log_x(Interval x);
[[nodiscard]] Interval erf(Interval x);

[[nodiscard]] Interval sin(Interval x);
[[nodiscard]] Interval cos(Interval x);
[[nodiscard]] Interval tan(Interval x);
[[nodiscard]] Interval asin(Interval x);
[[nodiscard]] Interval acos(Interval x);
[[nodiscard]] Interval atan(Interval x);
/// In (-pi, pi]; undefined at the origin.
[[nodiscard]] Interval atan2(Interval y, Interval x);

[[nodiscard]] Interval sinh(Interval x);
[[nodiscard]] Interval cosh(Interval x);
[[nodiscard]] Interval tanh(Interval x);
[[nodiscard]] Interval asinh(Interval x);
[[nodiscard]] Interval acosh(Interval x);
[[nodiscard]] Interval atanh(Interval x);

[[nodiscard]] Interval sign(Interval x);
[[nodiscard]] Interval floor(Interval x);
[[nodiscard]] Interval ceil(Interval x);
[[nodiscard]] Interval trunc(Interval x);
/// Ties go away from zero.
[[nodiscard]] Interval round(Interval x);
[[nodiscard]] Interval min(Interval x, Interval y);
[[nodiscard]] Interval max(Interval x, Interval y);

/// The hull of the integers in x.
[[nodiscard]] inline Interval integers_in(Interval x) {
  return x.is_empty() ? x : Interval(std::ceil(x.lower()), std::floor(x.upper()));
}

}  // namespace enclose
