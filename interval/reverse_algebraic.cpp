#include "interval/functions.hpp"
#include "interval/points.hpp"
#include "interval/reverse.hpp"

namespace enclose {
namespace {

using namespace detail;

/// The members of x >= 0 whose n-th power lies in `value`.
Interval nonnegative_roots(Interval value, Interval x, unsigned n) {
  x = intersect(x, Interval::nonnegative());
  const Interval powers = Interval::unchecked(power_down(x.lower(), n), power_up(x.upper(), n));
  if (!overlap(value, powers)) return Interval::empty();
  if (value.contains(powers)) return x;
  for (; n % 2 == 0; n /= 2) value = sqrt(value);
  return intersect(x, n == 1 || value.upper() == 0 ? value : exp(log(value) / n));
}

Interval natural_power_reverse(Interval value, Interval x, unsigned n) {
  return hull(nonnegative_roots(value, x, n), -nonnegative_roots(n % 2 == 0 ? value : -value, -x, n));
}

/// The members of x that lie in [lower, upper).
Interval within_half_open(Interval x, double lower, double upper) {
  return x.lower() < upper ? intersect(x, {lower, upper}) : Interval::empty();
}

/// The hull over both signs, for an odd function whose reverse on x >= 0 is given.
template <class Reverse>
Interval odd_reverse(Reverse reverse, Interval value, Interval x) {
  const auto half = [&](Interval values, Interval points) {
    values = integers_in(intersect(values, Interval::nonnegative()));
    return values.is_empty() ? values : reverse(values, intersect(points, Interval::nonnegative()));
  };
  return hull(half(value, x), -half(-value, -x));
}

}  // namespace

Interval abs_reverse(Interval value, Interval x) {
  value = intersect(value, Interval::nonnegative());
  return hull(intersect(x, value), intersect(x, -value));
}

Interval square_reverse(Interval value, Interval x) {
  return value.contains(square(x)) ? x : abs_reverse(sqrt(value), x);
}

Interval sqrt_reverse(Interval value, Interval x) {
  return intersect(x, square(intersect(value, Interval::nonnegative())));
}

Interval cbrt_reverse(Interval value, Interval x) { return intersect(x, integer_power(value, 3)); }

Interval integer_power_reverse(Interval value, Interval x, int exponent) {
  if (exponent == 0) return value.contains(1.0) ? x : Interval::empty();
  if (exponent > 0) return natural_power_reverse(value, x, exponent);
  const unsigned n = 0U - static_cast<unsigned>(exponent);
  const auto positive = [n](Interval values, Interval points) {
    if (!(values.upper() > 0 && points.upper() > 0)) return Interval::empty();
    return nonnegative_roots(1 / intersect(values, Interval::nonnegative()), points, n);
  };
  return hull(positive(value, x), -positive(n % 2 == 0 ? value : -value, -x));
}

Interval multiply_reverse(Interval value, Interval x, Interval other) {
  if (other.lower() > 0 || other.upper() < 0) return intersect(x, value / other);
  if (value.is_empty() || other.is_empty()) return Interval::empty();
  if (value.contains(0.0)) return x;
  // The factor is not zero, and each of its signs leaves a half-line.
  if (value.upper() < 0) {
    value = -value;
    other = -other;
  }
  Interval kept = Interval::empty();
  if (other.lower() < 0) kept = intersect(x, {-infinity, div_up(value.lower(), other.lower())});
  if (other.upper() > 0) kept = hull(kept, intersect(x, {div_down(value.lower(), other.upper()), infinity}));
  return kept;
}

Interval sign_reverse(Interval value, Interval x) {
  Interval kept = value.contains(0.0) ? intersect(x, 0) : Interval::empty();
  if (value.contains(-1.0)) kept = hull(kept, within_half_open(x, -infinity, 0));
  if (value.contains(1.0)) kept = hull(kept, -within_half_open(-x, -infinity, 0));
  return kept;
}

Interval floor_reverse(Interval value, Interval x) {
  value = integers_in(value);
  return value.is_empty() ? value : within_half_open(x, value.lower(), add_up(value.upper(), 1));
}

Interval ceil_reverse(Interval value, Interval x) { return -floor_reverse(-value, -x); }
Interval trunc_reverse(Interval value, Interval x) { return odd_reverse(floor_reverse, value, x); }

Interval round_reverse(Interval value, Interval x) {
  const auto reverse = [](Interval integers, Interval points) {
    return within_half_open(points, sub_down(integers.lower(), 0.5), add_up(integers.upper(), 0.5));
  };
  return odd_reverse(reverse, value, x);
}

Interval min_reverse(Interval value, Interval x, Interval other) {
  if (!(other.upper() >= value.lower())) return Interval::empty();
  // Unless the other argument can be the minimum, this one is.
  if (other.lower() > value.upper()) return intersect(x, value);
  return intersect(x, {value.lower(), infinity});
}

Interval max_reverse(Interval value, Interval x, Interval other) { return -min_reverse(-value, -x, -other); }

}  // namespace enclose
