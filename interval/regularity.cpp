#include "interval/regularity.hpp"

#include "interval/functions.hpp"
#include "interval/points.hpp"

namespace enclose {
namespace {

using enum Regularity;

/// Of a function that is continuous on `domain` and smooth inside it.
Regularity on_closed_domain(Interval x, double lower, double upper) {
  if (x.lower() >= lower && x.upper() <= upper) {
    return x.lower() > lower && (x.upper() < upper || upper == infinity) ? smooth : continuous;
  }
  return unknown;
}

/// Of a function that is smooth except at zero.
Regularity apart_from_zero(Interval x, Regularity at_zero) {
  if (x.is_empty()) return unknown;
  return x.contains(0.0) ? at_zero : smooth;
}

/// Of a step function that takes `values` on the box.
Regularity of_steps(Interval values, bool touches_jump) {
  if (values.is_empty()) return unknown;
  if (!values.is_point()) return defined;
  return touches_jump ? continuous : smooth;
}

bool holds_integer(Interval x) { return !integers_in(x).is_empty(); }
bool is_half_integer(double x) { return std::abs(x - std::trunc(x)) == 0.5; }

}  // namespace

Regularity abs_regularity(Interval x) { return apart_from_zero(x, lipschitz); }
Regularity sqrt_regularity(Interval x) { return on_closed_domain(x, 0, infinity); }
Regularity cbrt_regularity(Interval x) { return apart_from_zero(x, continuous); }
Regularity log_regularity(Interval x) { return x.lower() > 0 ? smooth : unknown; }
Regularity asin_regularity(Interval x) { return on_closed_domain(x, -1, 1); }
Regularity acos_regularity(Interval x) { return on_closed_domain(x, -1, 1); }
Regularity acosh_regularity(Interval x) { return on_closed_domain(x, 1, infinity); }
Regularity atanh_regularity(Interval x) { return x.lower() > -1 && x.upper() < 1 ? smooth : unknown; }

Regularity tan_regularity(Interval x) {
  if (!(x.width() <= detail::pi_below)) return unknown;
  if (x.magnitude() <= 0.5 * detail::pi_below) return smooth;
  // Within less than pi the cosine has at most one zero, and changes sign there.
  const auto [first, last] = detail::cos_at_ends(x);
  return (first * last).lower() > 0 ? smooth : unknown;
}

Regularity sign_regularity(Interval x) { return of_steps(sign(x), x.contains(0.0)); }
Regularity floor_regularity(Interval x) { return of_steps(floor(x), holds_integer(x)); }
Regularity ceil_regularity(Interval x) { return of_steps(ceil(x), holds_integer(x)); }
Regularity trunc_regularity(Interval x) { return of_steps(trunc(x), integers_in(x).magnitude() > 0); }
Regularity round_regularity(Interval x) {
  return of_steps(round(x), is_half_integer(x.lower()) || is_half_integer(x.upper()));
}

Regularity integer_power_regularity(Interval x, int exponent) {
  return apart_from_zero(x, exponent < 0 ? unknown : smooth);
}

Regularity pow_regularity(Interval x, Interval y) {
  if (y.is_empty()) return unknown;
  if (x.lower() > 0) return smooth;
  return x.lower() == 0 && y.lower() > 0 ? continuous : unknown;
}

Regularity general_power_regularity(Interval x, Interval y) {
  if (x.is_empty() || y.is_empty()) return unknown;
  if (x.lower() > 0) return smooth;
  // Every open set around the box holds a negative base with a fractional exponent.
  if (y.is_point() && holds_integer(y)) return y.lower() >= 0 || x.upper() < 0 ? continuous : unknown;
  if (x.lower() < 0 || y.lower() < 0) return unknown;
  return y.lower() > 0 ? continuous : defined;
}

Regularity atan2_regularity(Interval y, Interval x) {
  if (x.is_empty() || y.is_empty()) return unknown;
  if (x.lower() > 0 || !y.contains(0.0)) return smooth;
  if (x.upper() >= 0) return unknown;
  return y.lower() == 0 ? continuous : defined;
}

Regularity extremum_regularity(Interval x, Interval y) {
  if (x.is_empty() || y.is_empty()) return unknown;
  return overlap(x, y) ? lipschitz : smooth;
}

}  // namespace enclose
