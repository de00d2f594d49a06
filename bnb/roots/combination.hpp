#pragma once

#include <vector>

#include "model/model.hpp"

// Exact Gaussian elimination over the terms that equations share. Both functions add nodes to the model's graph.

namespace enclose::roots {

/// Adds multiples of equations to others wherever that leaves fewer terms, and drops those that become 0 = 0.
/// The solutions stay the same.
void shorten_equations(Model& model);

/// Short equations that hold at every solution, from the model's equations with their products multiplied out.
[[nodiscard]] std::vector<Constraint> implied_equations(const Model& model);

}  // namespace enclose::roots
