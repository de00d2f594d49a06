#pragma once

#include "bnb/prove/feasibility/conditions.hpp"

namespace enclose::feasibility {

/// A constraint such as (x + y - 1)^2 = 0 or f * g <= 0 has no gradient where its factors vanish, but they do.
/// Adds those factors as held conditions, and leaves the constraint to the final check. False if there is none.
[[nodiscard]] bool hold_factors(Conditions& conditions, Candidate& candidate);

}  // namespace enclose::feasibility
