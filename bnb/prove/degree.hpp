#pragma once

#include "bnb/prove/existence.hpp"

namespace enclose {

/// A box near `cluster` that holds a root of the square system, even a multiple one, if the topological degree is not
/// zero, and if the Jacobian lacks at most one rank or there are only a few unknowns. Requires a live RoundUpward.
///
/// Theorem: if all equations but one define a continuous curve, and the last is continuous on it and has opposite signs
/// at its ends, then it vanishes on the curve. With one unknown, this is a change of sign.
/// Where there is no such curve, topological_degree decides.
[[nodiscard]] std::optional<Box> enclose_by_degree(const Problem& problem, const Subsystem& system, const Box& cluster,
                                                   RootProver& prover);

}  // namespace enclose
