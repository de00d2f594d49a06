#include "interval/functions.hpp"
#include "interval/points.hpp"
#include "interval/reverse.hpp"

namespace enclose {
namespace {

using namespace detail;

/// Narrows x, on which the function that `at` encloses increases; `propose` approximates its inverse.
template <class Enclosure, class Proposal>
Interval increasing_reverse(Enclosure at, Proposal propose, Interval value, Interval x) {
  if (x.is_empty()) return x;
  const Interval first = at(x.lower());
  const Interval last = at(x.upper());
  if (!(first.lower() <= value.upper() && last.upper() >= value.lower())) return Interval::empty();
  // A guess a few doubles further out is mostly proved at once.
  const auto guess = [&](double target, double outward) {
    const double inverse = propose(target);
    return std::clamp(inverse + outward * 0x1p-48 * std::abs(inverse), x.lower(), x.upper());
  };
  double lower = x.lower();
  double upper = x.upper();
  if (first.upper() < value.lower()) {
    lower = first_proved(guess(value.lower(), -1), lower, [&](double t) { return at(t).upper() <= value.lower(); });
  }
  if (last.lower() > value.upper()) {
    upper = first_proved(guess(value.upper(), 1), upper, [&](double t) { return at(t).lower() >= value.upper(); });
  }
  return {lower, upper};
}

Interval x_log_x_at(double x) { return x_times(x, log_at(x)); }

/// About the x with x ln x = value, on the `side` (1 or -1) of 1/e. Its logarithm is Lambert's W of the value.
double propose_x_log_x_inverse(double value, double side) {
  if (value == 0) return side > 0 ? 1 : 0;
  const double p = side * std::sqrt(std::max(2 * (value / inverse_e_below + 1), 0.0));
  double w = -1 + p * (1 + p * (-1.0 / 3 + p * (11.0 / 72 - p * (43.0 / 540))));
  if (std::abs(p) < 1e-3) return value / w;
  if (value > -0.25) w = side > 0 ? std::log1p(value) : std::log(-value) - std::log(-std::log(-value));
  for (int iteration = 0; iteration < 6; ++iteration) {
    const double previous = w;
    w = w / (1 + w) * (1 + std::log(value / w));
    if (std::abs(w - previous) < 1e-9 * std::abs(w)) break;
  }
  return value / w;
}

double propose_erf_inverse(double value) {
  const double size = std::min(std::abs(value), 1 - 0x1p-53);
  // This start lies near the root, and erf is concave on its side.
  double x = std::sqrt(-std::log1p(-size * size)) * 0.886;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const double excess = size < 0.5 ? std::erf(x) - size : std::log((1 - size) / std::erfc(x)) * std::erfc(x);
    x -= excess * std::exp(x * x) * 0.886226925452758;
  }
  return std::copysign(x, value);
}

Interval negative_base_sizes(Interval base) {
  return base.lower() < 0 ? intersect(-base, Interval::nonnegative()) : Interval::empty();
}

}  // namespace

Interval exp_reverse(Interval value, Interval x) { return intersect(x, log(value)); }
Interval log_reverse(Interval value, Interval x) {
  return x.upper() > 0 ? intersect(x, exp(value)) : Interval::empty();
}
Interval sinh_reverse(Interval value, Interval x) { return intersect(x, asinh(value)); }
Interval cosh_reverse(Interval value, Interval x) { return abs_reverse(acosh(value), x); }
Interval tanh_reverse(Interval value, Interval x) { return intersect(x, atanh(value)); }
Interval asinh_reverse(Interval value, Interval x) { return intersect(x, sinh(value)); }
Interval acosh_reverse(Interval value, Interval x) {
  return intersect(x, cosh(intersect(value, Interval::nonnegative())));
}
Interval atanh_reverse(Interval value, Interval x) { return intersect(x, tanh(value)); }
Interval erf_reverse(Interval value, Interval x) { return increasing_reverse(erf_at, propose_erf_inverse, value, x); }

Interval x_log_x_reverse(Interval value, Interval x) {
  if (!(x.upper() > 0 && value.upper() >= -inverse_e_above)) return Interval::empty();
  // The function falls up to 1/e and rises after it; the gap between the doubles around 1/e is judged apart.
  const Interval falling = increasing_reverse([](double t) { return -x_log_x_at(t); },
                                              [](double target) { return propose_x_log_x_inverse(-target, -1); },
                                              -value, intersect(x, {0, inverse_e_below}));
  const Interval rising = increasing_reverse([](double t) { return x_log_x_at(t); },
                                             [](double target) { return propose_x_log_x_inverse(target, 1); }, value,
                                             intersect(x, {inverse_e_above, infinity}));
  const Interval kept = hull(falling.upper() > 0 ? falling : Interval::empty(), rising);
  return value.lower() <= -inverse_e_below ? hull(kept, intersect(x, {inverse_e_below, inverse_e_above})) : kept;
}

Interval pow_reverse_base(Interval value, Interval base, Interval exponent) {
  base = intersect(base, Interval::nonnegative());
  if (base.is_empty() || exponent.is_empty()) return Interval::empty();
  const Interval zero = value.contains(0.0) && exponent.upper() > 0 ? intersect(base, 0) : Interval::empty();
  if (base.upper() == 0 || !(value.upper() > 0)) return zero;
  if (exponent == Interval(0.5)) return sqrt_reverse(value, base);
  if (!exponent.contains(0.0)) return hull(zero, intersect(base, exp(log(value) / exponent)));
  return hull(zero, intersect(base, exp(multiply_reverse(log(value), log(base), exponent))));
}

Interval pow_reverse_exponent(Interval value, Interval base, Interval exponent) {
  const bool at_zero = value.contains(0.0) && base.contains(0.0) && exponent.upper() > 0;
  return hull(at_zero ? intersect(exponent, Interval::nonnegative()) : Interval::empty(),
              multiply_reverse(log(value), exponent, log(base)));
}

Interval general_power_reverse_base(Interval value, Interval base, Interval exponent) {
  const Interval integers = integers_in(exponent);
  if (exponent.is_point() && integers.magnitude() <= 1024) {
    return integer_power_reverse(value, base, static_cast<int>(exponent.lower()));
  }
  Interval kept = pow_reverse_base(value, base, exponent);
  if (integers.is_empty()) return kept;
  if (value.contains(1.0) && exponent.contains(0.0)) kept = hull(kept, intersect(base, 0));
  return hull(kept, -pow_reverse_base(abs(value), negative_base_sizes(base), integers));
}

Interval general_power_reverse_exponent(Interval value, Interval base, Interval exponent) {
  Interval kept = pow_reverse_exponent(value, base, exponent);
  if (!(base.lower() <= 0)) return kept;
  if (value.contains(1.0)) kept = hull(kept, intersect(exponent, 0));
  return hull(kept, integers_in(pow_reverse_exponent(abs(value), negative_base_sizes(base), exponent)));
}

}  // namespace enclose
