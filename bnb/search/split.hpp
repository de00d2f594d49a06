#pragma once

#include <optional>
#include <utility>

#include "interval/interval.hpp"

namespace enclose {

/// The width, relative to the magnitude where that is above 1; infinite for an unbounded range.
[[nodiscard]] inline double relative_width(Interval range) {
  return range.is_bounded() ? range.width() / std::max(1.0, range.mignitude()) : infinity;
}

/// A finite member of `range` at which to split it: near the middle, or near the middle of its decades where it is
/// unbounded or spans many. Just off the middle, since solutions like to lie exactly there.
[[nodiscard]] double split_point(Interval range);

/// Two smaller ranges that cover `range` (its integers, if `integer`) and meet at about `point`.
/// Nothing if the range is too narrow to have such parts.
[[nodiscard]] std::optional<std::pair<Interval, Interval>> split_at(Interval range, double point, bool integer);

}  // namespace enclose
