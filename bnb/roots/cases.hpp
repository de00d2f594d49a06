#pragma once

#include "bnb/contract/propagator.hpp"
#include "bnb/result.hpp"
#include "model/evaluator.hpp"

namespace enclose::roots {

/// What keeps the evaluator's outputs from being continuous on its box: a pole, a jump, the edge of a domain, or none.
[[nodiscard]] Doubt irregularity(const Evaluator<Interval>& evaluator);

/// Whether propagation empties the box on each side of its poles and for each outcome of its conditions.
/// The evaluator must be on the tape of the propagator's problem.
[[nodiscard]] bool certainly_empty_by_cases(const Box& box, Propagator& propagator, Evaluator<Interval>& evaluator);

}  // namespace enclose::roots
