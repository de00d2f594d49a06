#pragma once

#include "model/model.hpp"

namespace enclose {

/// Rewrites x s = c, for a sum s and a constant c other than 0, as x = c / s. The tangents of the reciprocal are exact
/// on one side, whereas the planes around the product need a narrow s, which no single split gives. Adds nodes to the
/// model's graph.
void solve_products_for_variables(Model& model);

}  // namespace enclose
