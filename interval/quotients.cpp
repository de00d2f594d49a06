#include "interval/quotients.hpp"

#include <array>

#include "interval/functions.hpp"

namespace enclose {
namespace {

/// Up to here sinc and its first two derivatives are monotone on x >= 0, and the series is used.
constexpr double sinc_series_limit = 2;

/// The range of a derivative of an even function, from its range on x >= 0.
template <class Range>
Interval by_symmetry(Range on_nonnegative, Interval x, int derivative) {
  if (x.is_empty()) return x;
  if (derivative % 2 == 0) return on_nonnegative(abs(x));
  Interval range = Interval::empty();
  if (x.upper() >= 0) range = on_nonnegative(intersect(x, Interval::nonnegative()));
  if (x.lower() < 0) range = hull(range, -on_nonnegative(intersect(-x, Interval::nonnegative())));
  return range;
}

/// The sum of (-1)^k x^(2k-d) / ((2k+1) (2k-d)!) over 2k >= d. Requires: 0 <= x <= 2.
Interval sinc_series(Interval x, int derivative) {
  const int first = (derivative + 1) / 2;
  // The terms alternate and fall, so the tail is at most its first term.
  Interval sum(-1, 1);
  for (int k = first + 13; k >= first; --k) {
    const double power = 2 * k - derivative;
    sum = 1 / Interval(2 * k + 1) - sum * square(x) / ((power + 1) * (power + 2));
  }
  if (derivative == 1) sum *= x;
  return first == 1 ? -sum : sum;
}

/// From x s^(d) + d s^(d-1) = sin^(d). Requires: x > 0 and derivative <= 3.
Interval sinc_closed_form(Interval x, int derivative) {
  const std::array waves = {sin(x), cos(x)};
  Interval value = 0;
  for (int d = 0; d <= derivative; ++d) value = ((d < 2 ? waves[d] : -waves[d - 2]) - d * value) / x;
  return value;
}

Interval sinc_far(Interval x, int derivative) {
  const Interval range = sinc_closed_form(x, derivative);
  if (x.is_point() || !x.is_bounded()) return range;
  const Interval slope = sinc_closed_form(x, derivative + 1);
  if (!slope.contains(0.0))
    return hull(sinc_closed_form(x.lower(), derivative), sinc_closed_form(x.upper(), derivative));
  return intersect(range, sinc_closed_form(x.midpoint(), derivative) + slope * (x - x.midpoint()));
}

/// A derivative of the sum of x^(2k) / (2k + offset). Requires: 0 <= x <= 1/2.
Interval atanh_series(Interval x, int derivative, int offset) {
  constexpr int terms = 36;
  // Coefficient k is at most 2k, and x^2 <= 1/4, which bounds the tail.
  Interval sum(0, 4 * terms);
  for (int k = terms - 1; k >= (derivative + 1) / 2; --k) {
    const int factor = (derivative > 0 ? 2 * k : 1) * (derivative > 1 ? 2 * k - 1 : 1);
    sum = Interval(factor) / (2 * k + offset) + sum * square(x);
  }
  return derivative == 1 ? sum * x : sum;
}

/// The same sum for an offset of 1 (atanhc) or 3 (atanhccc). Requires: 0 < x < 1.
Interval atanh_closed_form(Interval x, int derivative, int offset) {
  const Interval slope = 1 / ((1 - x) * (1 + x));
  std::array<Interval, 3> value;
  value[0] = atanh(x) / x;
  value[1] = (slope - value[0]) / x;
  value[2] = 2 * (square(slope) - value[1] / x);
  if (offset == 3) {
    value[0] = (value[0] - 1) / square(x);
    value[1] = (value[1] - 2 * x * value[0]) / square(x);
    value[2] = (value[2] - 4 * x * value[1] - 2 * value[0]) / square(x);
  }
  return value[derivative];
}

Interval atanh_quotient(Interval x, int derivative, int offset) {
  const auto at = [=](double t) {
    return t <= 0.5 ? atanh_series(t, derivative, offset) : atanh_closed_form(t, derivative, offset);
  };
  // No coefficient of the series is negative, so every derivative increases on [0, 1).
  const auto range = [&](Interval size) {
    if (size.lower() >= 1) return Interval::empty();
    return Interval(at(size.lower()).lower(), size.upper() < 1 ? at(size.upper()).upper() : infinity);
  };
  return by_symmetry(range, x, derivative);
}

}  // namespace

Interval sinc(Interval x, int derivative) {
  const auto range = [=](Interval size) {
    const Interval near = intersect(size, {0, sinc_series_limit});
    Interval values = Interval::empty();
    if (!near.is_empty()) values = hull(sinc_series(near.lower(), derivative), sinc_series(near.upper(), derivative));
    if (size.upper() <= sinc_series_limit) return values;
    return hull(values, sinc_far(intersect(size, {sinc_series_limit, infinity}), derivative));
  };
  return by_symmetry(range, x, derivative);
}

Interval atanhc(Interval x, int derivative) { return atanh_quotient(x, derivative, 1); }
Interval atanhccc(Interval x, int derivative) { return atanh_quotient(x, derivative, 3); }

}  // namespace enclose
