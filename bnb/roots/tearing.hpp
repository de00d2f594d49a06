#pragma once

#include <optional>

#include "model/model.hpp"

namespace enclose::roots {

/// A model with fewer variables, whose solutions correspond one to one to those of the model it was made from.
struct TornModel {
  /// Changes nothing yet, and has a graph of its own.
  explicit TornModel(const Model& original);

  /// Replaces each variable that has a definition, a node of model.graph in variables that have none. Its bounds become
  /// a constraint on the definition.
  void replace(const std::vector<std::optional<NodeId>>& definitions);

  /// Replaces the variables that are fixed, or that an equation ties to one other term, and drops those equations.
  /// Returns whether there were any. Repeating nonlinear definitions nests them ever deeper.
  bool tear(bool nonlinear_too);

  /// The original variables on a box of the remaining ones, not cut to their bounds. Requires a live RoundUpward.
  [[nodiscard]] std::vector<Box> restore(const std::vector<Box>& boxes) const;

  Model model;
  std::vector<NodeId> originals;  ///< each original variable in terms of the remaining ones
  std::vector<std::size_t> kept;  ///< the original index of each remaining variable
};

/// Whether a number is within the limits; nothing if that cannot be decided.
[[nodiscard]] std::optional<bool> allows(const Limits& limits, const Number& value);

}  // namespace enclose::roots
