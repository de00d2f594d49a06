#include "bnb/search/split.hpp"

namespace enclose {

double split_point(Interval range) {
  constexpr double share = 0.4921875 + 0x1p-20;
  constexpr double many_decades = 1e4;
  const double near = std::max(1.0, range.mignitude());
  if (range.magnitude() <= many_decades * near && range.is_bounded()) {
    return std::clamp((1 - share) * range.lower() + share * range.upper(), range.lower(), range.upper());
  }
  if (range.lower() < -near && range.upper() > near) return -share;
  // Squaring reaches the largest double in a few steps, but ordinary sizes come first.
  const double step = std::min(near * std::max(near, 10.0), 0.5 * largest_double);
  const double far = range.is_bounded() ? std::sqrt(near) * std::sqrt(range.magnitude()) : step;
  return std::clamp(2 * share * (range.upper() > -range.lower() ? far : -far), range.lower(), range.upper());
}

std::optional<std::pair<Interval, Interval>> split_at(Interval range, double point, bool integer) {
  const auto inside = [&](double x) { return range.lower() < x && x < range.upper(); };
  constexpr double exact_integers = 0x1p52;
  if (integer && !range.is_point() && range.contains(point) && std::abs(point) < exact_integers) {
    const double below = std::min(std::floor(point), sub_up(range.upper(), 1));
    return std::pair(Interval(range.lower(), below), Interval(below + 1, range.upper()));
  }
  if (!inside(point)) point = split_point(range);
  if (!inside(point)) point = range.midpoint();
  if (!inside(point)) return std::nullopt;
  return std::pair(Interval(range.lower(), point), Interval(point, range.upper()));
}

}  // namespace enclose
