#pragma once

#include "interval/interval.hpp"

// f_at(x) encloses f at one point of its domain, or its limit at an end of the domain.

namespace enclose::detail {

inline constexpr double pi_below = 0x1.921fb54442d18p+1;
inline constexpr double pi_above = 0x1.921fb54442d19p+1;
inline constexpr double inverse_e_below = 0x1.78b56362cef37p-2;
inline constexpr double inverse_e_above = 0x1.78b56362cef38p-2;

struct Ends {
  Interval first;
  Interval last;
};

// f_at_ends(x) is f_at for both ends of x, for the price of one. Requires: x is not empty.
[[nodiscard]] Ends exp_at_ends(Interval x);
[[nodiscard]] Ends log_at_ends(Interval x);
[[nodiscard]] Ends sin_at_ends(Interval x);
[[nodiscard]] Ends cos_at_ends(Interval x);
[[nodiscard]] Ends asin_at_ends(Interval x);
[[nodiscard]] Ends acos_at_ends(Interval x);
[[nodiscard]] Ends atan_at_ends(Interval x);
[[nodiscard]] Ends tanh_at_ends(Interval x);

[[nodiscard]] Interval exp2_at(double x);
[[nodiscard]] Interval exp10_at(double x);
[[nodiscard]] Interval log_at(double x);
[[nodiscard]] Interval log2_at(double x);
[[nodiscard]] Interval log10_at(double x);
[[nodiscard]] Interval cbrt_at(double x);
[[nodiscard]] Interval erf_at(double x);
[[nodiscard]] Interval tan_at(double x);
[[nodiscard]] Interval sinh_at(double x);
[[nodiscard]] Interval cosh_at(double x);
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

/// Requires: x >= 0, and `logarithm` encloses ln x.
[[nodiscard]] inline Interval x_times(double x, Interval logarithm) {
  if (x == 0) return 0;
  return Interval::unchecked(mul_down(std::min(x, largest_double), logarithm.lower()), mul_up(x, logarithm.upper()));
}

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
