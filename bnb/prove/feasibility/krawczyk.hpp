#pragma once

#include <optional>

#include "bnb/prove/feasibility/conditions.hpp"

namespace enclose::feasibility {

/// A box that is proved to hold a point at which the system's conditions are defined and equal their held limits.
/// There the variables outside the system have the candidate's values, exactly.
[[nodiscard]] std::optional<Box> enclose_solution(Conditions& conditions, const Candidate& candidate,
                                                  const SquareSystem& system);

}  // namespace enclose::feasibility
