#include "interval/functions.hpp"

#include "interval/points.hpp"
#include "interval/regularity.hpp"

namespace enclose {
namespace {

using namespace detail;

template <class Enclosure>
Interval increasing(Enclosure at, Interval x) {
  if (x.is_empty()) return x;
  if (x.is_point()) return at(x.lower());
  return Interval::unchecked(at(x.lower()).lower(), at(x.upper()).upper());
}

template <Ends (*AtEnds)(Interval)>
Interval increasing(Interval x) {
  if (x.is_empty()) return x;
  const auto [first, last] = AtEnds(x);
  return Interval::unchecked(first.lower(), last.upper());
}

template <class Step>
Interval staircase(Step step, Interval x) {
  return Interval::unchecked(step(x.lower()), step(x.upper()));
}

/// The closure of the positive members.
Interval positive_part(Interval x) {
  return x.upper() > 0 ? Interval::unchecked(std::max(x.lower(), 0.0), x.upper()) : Interval::empty();
}

Interval natural_power(Interval x, unsigned n) {
  if (n % 2 == 0) x = abs(x);
  return Interval::unchecked(x.lower() >= 0 ? power_down(x.lower(), n) : -power_up(-x.lower(), n),
                             x.upper() >= 0 ? power_up(x.upper(), n) : -power_down(-x.upper(), n));
}

bool is_small_integer(Interval y) {
  return y.is_point() && std::abs(y.lower()) <= 1024 && y.lower() == static_cast<int>(y.lower());
}

/// Whether `turns` holds `phase` plus an integer.
bool reaches(Interval turns, double phase) {
  return std::ceil(sub_down(turns.lower(), phase)) <= sub_up(turns.upper(), phase);
}

/// The range of sin or cos, whose maxima lie `peak` turns after the multiples of 2 pi.
Interval wave(Ends (*at_ends)(Interval), Interval x, double peak) {
  if (x.is_empty()) return x;
  if (x.is_point()) return at_ends(x).first;
  const Interval turns = x * Interval::unchecked(0x1.45f306dc9c882p-3, 0x1.45f306dc9c883p-3);
  const bool has_peak = reaches(turns, peak);
  const bool has_trough = reaches(turns, peak + 0.5);
  if (has_peak && has_trough) return Interval::unchecked(-1, 1);
  const auto [first, last] = at_ends(x);
  const Interval ends = hull(first, last);
  return Interval::unchecked(has_trough ? -1 : ends.lower(), has_peak ? 1 : ends.upper());
}

/// The angles of the points other than the origin. Requires: y >= 0.
Interval upper_half_angles(Interval y, Interval x) {
  Interval angles = Interval::empty();
  if (x.upper() > 0) angles = atan(y / positive_part(x));
  if (x.lower() < 0) angles = hull(angles, pi_interval() - atan(y / positive_part(-x)));
  if (x.contains(0.0) && y.upper() > 0) angles = hull(angles, 0.5 * pi_interval());
  return angles;
}

}  // namespace

Interval pi_interval() { return Interval::unchecked(pi_below, pi_above); }

Interval sqrt(Interval x) {
  if (!(x.upper() >= 0)) return Interval::empty();
  return Interval::unchecked(x.lower() > 0 ? sqrt_down(x.lower()) : 0, sqrt_up(x.upper()));
}

Interval cbrt(Interval x) { return increasing(cbrt_at, x); }

Interval integer_power(Interval x, int exponent) {
  if (x.is_empty()) return x;
  if (exponent == 0) return 1;
  if (exponent > 0) return natural_power(x, exponent);
  const unsigned n = 0U - static_cast<unsigned>(exponent);
  return natural_power(1 / (n % 2 == 0 ? abs(x) : x), n);
}

Interval pow(Interval x, Interval y) {
  if (!(x.upper() >= 0) || y.is_empty()) return Interval::empty();
  if (x.upper() == 0) return y.upper() > 0 ? Interval(0) : Interval::empty();
  x = positive_part(x);
  if (is_small_integer(y)) return integer_power(x, static_cast<int>(y.lower()));
  if (is_small_integer(y + y) && std::abs(y.lower()) < 4) {
    const double whole = std::trunc(y.lower());
    const Interval product = integer_power(x, static_cast<int>(std::abs(whole))) * sqrt(x);
    return y.lower() > 0 ? product : 1 / product;
  }
  return exp(y * log(x));
}

Interval general_power(Interval x, Interval y) {
  if (is_small_integer(y)) return integer_power(x, static_cast<int>(y.lower()));
  Interval range = pow(x, y);
  if (!(x.lower() <= 0)) return range;
  if (x.upper() >= 0 && y.contains(0.0)) range = hull(range, 1);
  const Interval integers = integers_in(y);
  const Interval size = pow(positive_part(-x), integers);
  if (!integers.is_point()) return hull(range, hull(-size, size));
  return hull(range, std::fmod(integers.lower(), 2) == 0 ? size : -size);
}

Interval exp(Interval x) { return increasing<exp_at_ends>(x); }
Interval exp2(Interval x) { return increasing(exp2_at, x); }
Interval exp10(Interval x) { return increasing(exp10_at, x); }
Interval log(Interval x) { return increasing<log_at_ends>(positive_part(x)); }
Interval log2(Interval x) { return increasing(log2_at, positive_part(x)); }
Interval log10(Interval x) { return increasing(log10_at, positive_part(x)); }
Interval erf(Interval x) { return increasing(erf_at, x); }

Interval x_log_x(Interval x) {
  x = positive_part(x);
  if (x.is_empty()) return x;
  const auto [first, last] = log_at_ends(x);
  // The function is convex, with its minimum -1/e at 1/e.
  const Interval ends = hull(x_times(x.lower(), first), x_times(x.upper(), last));
  const bool monotone = x.upper() <= inverse_e_below || x.lower() >= inverse_e_above;
  return Interval::unchecked(monotone ? std::max(ends.lower(), -inverse_e_above) : -inverse_e_above, ends.upper());
}

Interval sin(Interval x) { return wave(sin_at_ends, x, 0.25); }
Interval cos(Interval x) { return wave(cos_at_ends, x, 0); }

Interval tan(Interval x) {
  if (x.is_empty()) return x;
  return tan_regularity(x) == Regularity::smooth ? increasing(tan_at, x) : Interval::entire();
}

Interval asin(Interval x) { return increasing<asin_at_ends>(intersect(x, {-1, 1})); }
Interval acos(Interval x) {
  x = intersect(x, {-1, 1});
  if (x.is_empty()) return x;
  const auto [first, last] = acos_at_ends(x);
  return Interval::unchecked(last.lower(), first.upper());
}
Interval atan(Interval x) { return increasing<atan_at_ends>(x); }

Interval atan2(Interval y, Interval x) {
  if (y.is_empty() || x.is_empty()) return Interval::empty();
  Interval angles = Interval::empty();
  if (y.upper() >= 0) angles = upper_half_angles(intersect(y, Interval::nonnegative()), x);
  if (y.lower() < 0) angles = hull(angles, -upper_half_angles(positive_part(-y), x));
  return angles;
}

Interval sinh(Interval x) { return increasing(sinh_at, x); }
Interval cosh(Interval x) { return increasing(cosh_at, abs(x)); }
Interval tanh(Interval x) { return increasing<tanh_at_ends>(x); }
Interval asinh(Interval x) { return increasing(asinh_at, x); }
Interval acosh(Interval x) { return increasing(acosh_at, intersect(x, {1, infinity})); }
Interval atanh(Interval x) {
  return x.lower() < 1 && x.upper() > -1 ? increasing(atanh_at, intersect(x, {-1, 1})) : Interval::empty();
}

Interval sign(Interval x) {
  return staircase([](double end) { return end > 0 ? 1 : (end < 0 ? -1 : end); }, x);
}
Interval floor(Interval x) {
  return staircase([](double end) { return std::floor(end); }, x);
}
Interval ceil(Interval x) {
  return staircase([](double end) { return std::ceil(end); }, x);
}
Interval trunc(Interval x) {
  return staircase([](double end) { return std::trunc(end); }, x);
}
Interval round(Interval x) {
  return staircase([](double end) { return std::round(end); }, x);
}

Interval min(Interval x, Interval y) {
  if (x.is_empty() || y.is_empty()) return Interval::empty();
  return Interval::unchecked(std::min(x.lower(), y.lower()), std::min(x.upper(), y.upper()));
}
Interval max(Interval x, Interval y) { return -min(-x, -y); }

}  // namespace enclose
