#pragma once

#include <vector>

#include "model/model.hpp"

namespace enclose::structure {

/// Conditions that the image of any point under some symmetry of a model meets, so that they keep its minimum.
struct Symmetries {
  /// Proves each exchange of two variables and each change of one sign by rebuilding the model's formulas with it.
  [[nodiscard]] static Symmetries of(const Model& model);
  /// A quick test; if it fails, `of` finds no variables to order.
  [[nodiscard]] static bool may_order(const Model& model);

  [[nodiscard]] bool empty() const { return ascending.empty() && nonnegative.empty(); }
  /// Removes points that break the conditions. Returns false if none is left.
  [[nodiscard]] bool contract(Box& box) const;
  [[nodiscard]] Model imposed_on(const Model& model) const;

  /// The variables of each list can be permuted at will.
  std::vector<std::vector<std::size_t>> ascending;
  std::vector<std::size_t> nonnegative;
};

}  // namespace enclose::structure
