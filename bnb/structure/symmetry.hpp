#pragma once

#include <vector>

#include "model/problem.hpp"

namespace enclose::structure {

/// Conditions that the image of any point under some symmetry of a model meets, so that they keep its minimum.
struct Symmetries {
  /// Proves each exchange of two variables and each change of one sign by rebuilding the model's formulas with it.
  [[nodiscard]] static Symmetries of(const Model& model, const Problem& problem);
  /// A quick test at one point; if it fails, `of` finds nothing.
  [[nodiscard]] static bool may_exist(const Model& model, const Problem& problem);

  [[nodiscard]] bool empty() const { return ascending.empty() && nonnegative.empty(); }
  /// Removes points that break the conditions. Returns false if none is left.
  [[nodiscard]] bool contract(Box& box) const;
  [[nodiscard]] Model imposed_on(const Model& model) const;

  /// The variables of each list can be permuted at will.
  std::vector<std::vector<std::size_t>> ascending;
  std::vector<std::size_t> nonnegative;
};

}  // namespace enclose::structure
