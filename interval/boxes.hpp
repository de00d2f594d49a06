#pragma once

#include <span>

#include "interval/interval.hpp"

// Operations on boxes. Two boxes must have the same dimension.

namespace enclose {

[[nodiscard]] inline bool overlap(const Box& a, const Box& b) {
  return std::ranges::equal(a, b, [](Interval x, Interval y) { return overlap(x, y); });
}

[[nodiscard]] inline bool contains(const Box& outer, const Box& inner) {
  return std::ranges::equal(outer, inner, [](Interval x, Interval y) { return x.contains(y); });
}

[[nodiscard]] inline Box hull(Box a, const Box& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] = hull(a[k], b[k]);
  return a;
}

/// A side may be empty.
[[nodiscard]] inline Box intersect(Box a, const Box& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] = intersect(a[k], b[k]);
  return a;
}

[[nodiscard]] inline std::vector<double> midpoint_of(std::span<const Interval> box) {
  std::vector<double> point(box.size());
  std::ranges::transform(box, point.begin(), &Interval::midpoint);
  return point;
}

}  // namespace enclose
