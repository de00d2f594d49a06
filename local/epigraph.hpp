#pragma once

#include <optional>
#include <vector>

#include "model/problem.hpp"

namespace enclose::local {

/// A problem in which each convex kink among the objective's terms (abs, max, or a subtracted min) is replaced by a
/// new variable that bounds both of its pieces. It has the same minimizers, and Newton-like methods can reach them.
/// The new variables and constraints follow the old ones.
struct Epigraph {
  /// Nothing if there is no such kink, or if there would be more than `most_variables`.
  [[nodiscard]] static std::optional<Epigraph> of(const Problem& original, std::size_t most_variables);

  Problem problem;
  std::vector<Slot> kinks;  ///< the slot of the original tape that each new variable stands for
};

}  // namespace enclose::local
