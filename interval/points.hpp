#pragma once

#include "interval/interval.hpp"

// f_at(x) encloses f at one point of its domain, or its limit at an end of the domain.

namespace enclose::detail {

inline constexpr double pi_below = 0x1.921fb54442d18p+1;
inline constexpr double pi_above = 0x1.921fb54442d19p+1;
inline constexpr double inverse_e_below = 0x1.78b56362cef37p-2;
inline constexpr double inverse_e_above = 0x1.78b56362cef38p-2;

[[nodiscard]] Interval exp_at(double x);
[[nodiscard]] Interval exp2_at(double x);
[[nodiscard]] Interval exp10_at(double x);
[[nodiscard]] Interval log_at(double x);
[[nodiscard]] Interval log2_at(double x);
[[nodiscard]] Interval log10_at(double x);
[[nodiscard]] Interval erf_at(double x);
[[nodiscard]] Interval sin_at(double x);
[[nodiscard]] Interval cos_at(double x);
[[nodiscard]] Interval tan_at(double x);
[[nodiscard]] Interval asin_at(double x);
[[nodiscard]] Interval acos_at(double x);
[[nodiscard]] Interval atan_at(double x);
[[nodiscard]] Interval sinh_at(double x);
[[nodiscard]] Interval cosh_at(double x);
[[nodiscard]] Interval tanh_at(double x);
[[nodiscard]] Interval asinh_at(double x);
[[nodiscard]] Interval acosh_at(double x);
[[nodiscard]] Interval atanh_at(double x);

/// Requires: x >= 0.
[[nodiscard]] inline double sqrt_down(double x) {
  const double root = sqrt_up(x);
  // An inexact root is normal, so the product is its predecessor.
  return mul_up(root, root) == x ? root : mul_down(root, 1 - 0x1p-53);
}

/// Bounds on x^n. Requires: x >= 0 and n >= 1.
template <double (*Multiply)(double, double)>
[[nodiscard]] inline double rounded_power(double x, unsigned n) {
  for (; n % 2 == 0; n /= 2) x = Multiply(x, x);
  double power = x;
  while ((n /= 2) != 0) {
    x = Multiply(x, x);
    if (n % 2 != 0) power = Multiply(power, x);
  }
  return power;
}
[[nodiscard]] inline double power_down(double x, unsigned n) { return rounded_power<mul_down>(x, n); }
[[nodiscard]] inline double power_up(double x, unsigned n) { return rounded_power<mul_up>(x, n); }

/// Bounds on the n-th root of x. Requires: x >= 0 and n >= 1.
[[nodiscard]] double root_down(double x, unsigned n);
[[nodiscard]] double root_up(double x, unsigned n);

/// Requires: x >= 0.
[[nodiscard]] inline Interval x_log_x_at(double x) { return x == 0 ? Interval(0) : Interval(x, x) * log_at(x); }

/// The first point that is `proved` among ever longer steps from `guess` to `limit`, or else `limit`.
template <class Predicate>
[[nodiscard]] double first_proved(double guess, double limit, Predicate proved) {
  const double direction = limit > guess ? 1 : -1;
  double step = std::max(std::abs(guess) * 0x1p-53, std::numeric_limits<double>::denorm_min());
  for (int attempt = 0; attempt < 40 && direction * guess < direction * limit; ++attempt) {
    if (proved(guess)) return guess;
    guess = direction * add_up(direction * guess, step);
    step *= 3;
  }
  return limit;
}

}  // namespace enclose::detail
