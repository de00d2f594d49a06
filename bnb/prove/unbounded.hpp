#pragma once

#include <span>

#include "model/problem.hpp"

namespace enclose {

/// Whether some ray from the feasible point in `start` is proved to stay feasible while the objective falls without
/// bound. Requires a live RoundUpward.
[[nodiscard]] bool certainly_unbounded(const Problem& problem, std::span<const Interval> start);

}  // namespace enclose
