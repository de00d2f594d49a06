#pragma once

#include "bnb/structure/groups.hpp"

namespace enclose::structure {

/// An objective F(g1, ..., gk) whose inner functions share no variable and no constraint.
struct Composition {
  /// Nothing unless the inner functions promise to be easier than the whole.
  [[nodiscard]] static std::optional<Composition> of(const Model& model);

  /// The minimization of F over free variables. Where an inner function is undefined, so is the objective.
  Model outer;
  /// The minimization of each inner function, and the variables of the whole that it has.
  std::vector<Model> inner;
  std::vector<std::vector<std::size_t>> variables;
};

}  // namespace enclose::structure
