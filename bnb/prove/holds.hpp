#pragma once

#include "model/evaluator.hpp"
#include "model/problem.hpp"

namespace enclose {

/// Whether a constraint is defined and within its exact limits at every point of the evaluator's box.
[[nodiscard]] inline bool certainly_holds(const Problem& problem, std::size_t row,
                                          const Evaluator<Interval>& evaluator) {
  return evaluator.regularity(row) >= Regularity::defined &&
         problem.constraints[row].inner().contains(evaluator.value(row));
}

}  // namespace enclose
