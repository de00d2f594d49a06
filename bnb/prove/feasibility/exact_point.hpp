#pragma once

#include <vector>

#include "bnb/prove/feasibility/conditions.hpp"

namespace enclose::feasibility {

/// Decides conditions that are too close for intervals, by exact algebra at the point that enclose_solution() proved
/// to exist. Returns those of `questions` that it could not prove to hold there, supposing that their slot is defined.
/// Requires: the last evaluation of `conditions` was over a box that holds the point.
[[nodiscard]] std::vector<std::size_t> prove_exactly(Conditions& conditions, const Candidate& candidate,
                                                     const SquareSystem& system, std::vector<std::size_t> questions);

}  // namespace enclose::feasibility
