#include "interval/functions.hpp"
#include "interval/points.hpp"
#include "interval/reverse.hpp"

namespace enclose {
namespace {

using namespace detail;

/// The members of x in the union of branch(k) over the integers k.
/// Requires: branch(k) encloses a set that lies within pi of k pi, and these sets ascend with k.
template <class Branch>
Interval periodic_reverse(Branch branch, Interval x) {
  constexpr double reach = 0x1p48;
  double lower = x.lower();
  double upper = x.upper();
  if (std::abs(lower) < reach) {
    auto k = static_cast<long long>(std::floor(lower / pi_below)) - 1;
    while (branch(k).upper() < lower) ++k;
    lower = std::max(lower, branch(k).lower());
  }
  if (std::abs(upper) < reach) {
    auto k = static_cast<long long>(std::ceil(upper / pi_below)) + 1;
    while (branch(k).lower() > upper) --k;
    upper = std::min(upper, branch(k).upper());
  }
  return {lower, upper};
}

Interval times_pi(long long k) { return static_cast<double>(k) * Interval::unchecked(pi_below, pi_above); }

/// Encloses the distances from the origin of the points of the box that lie at one of the angles.
Interval radii(Interval angles, Interval y, Interval x) {
  const Interval radius = sqrt(square(x) + square(y));
  return multiply_reverse(y, multiply_reverse(x, radius, cos(angles)), sin(angles));
}

}  // namespace

Interval sin_reverse(Interval value, Interval x) {
  if (x.is_empty() || value.contains(Interval(-1, 1))) return x;
  const Interval angle = asin(value);
  if (angle.is_empty()) return angle;
  return periodic_reverse([&](long long k) { return times_pi(k) + (k % 2 == 0 ? angle : -angle); }, x);
}

Interval cos_reverse(Interval value, Interval x) {
  if (x.is_empty() || value.contains(Interval(-1, 1))) return x;
  const Interval angle = acos(value);
  if (angle.is_empty()) return angle;
  return periodic_reverse([&](long long k) { return k % 2 == 0 ? times_pi(k) + angle : times_pi(k + 1) - angle; }, x);
}

Interval tan_reverse(Interval value, Interval x) {
  if (x.is_empty() || value == Interval::entire()) return x;
  const Interval angle = atan(value);
  if (angle.is_empty()) return angle;
  return periodic_reverse([&](long long k) { return times_pi(k) + angle; }, x);
}

Interval asin_reverse(Interval value, Interval x) {
  return intersect(x, sin(intersect(value, {-0.5 * pi_above, 0.5 * pi_above})));
}

Interval acos_reverse(Interval value, Interval x) { return intersect(x, cos(intersect(value, {0, pi_above}))); }

Interval atan_reverse(Interval value, Interval x) {
  constexpr double limit = 0.5 * pi_below;
  if (!overlap(value, {-0.5 * pi_above, 0.5 * pi_above})) return Interval::empty();
  return intersect(x, {value.lower() < -limit ? -infinity : tan_at(std::min(value.lower(), limit)).lower(),
                       value.upper() > limit ? infinity : tan_at(std::max(value.upper(), -limit)).upper()});
}

Interval atan2_reverse_y(Interval value, Interval y, Interval x) {
  value = intersect(value, atan2(y, x));
  y = intersect(y, radii(value, y, x) * sin(value));
  return multiply_reverse(x * sin(value), y, cos(value));
}

Interval atan2_reverse_x(Interval value, Interval y, Interval x) {
  value = intersect(value, atan2(y, x));
  x = intersect(x, radii(value, y, x) * cos(value));
  return multiply_reverse(y * cos(value), x, sin(value));
}

}  // namespace enclose
