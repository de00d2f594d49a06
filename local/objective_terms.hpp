#pragma once

#include <vector>

#include "model/problem.hpp"

namespace enclose::local {

/// The objective as a constant plus weighted slots that are neither sums nor constants.
struct ObjectiveTerms {
  /// Requires an objective.
  explicit ObjectiveTerms(const Problem& problem);

  struct Term {
    Slot slot;
    double weight;
  };
  double constant = 0;
  std::vector<Term> terms;
};

}  // namespace enclose::local
