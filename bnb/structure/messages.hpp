#pragma once

#include <vector>

#include "bnb/structure/cells.hpp"

namespace enclose::structure {

/// What dynamic programming over a tiling finds.
struct Sweep {
  /// At most the objective on the tiling; infinite if that holds no point.
  double lower = infinity;
  /// The best point among the centres of the tiles; empty if the objective is defined at none.
  std::vector<double> point;
};

/// Passes messages up and down the tree, and sets the marginal of every tile. Requires a live RoundUpward.
///
/// A message underestimates, on each combination of the separator's cells, the least sum of the bags on one side.
/// It has a slope, which cancels against that of the other side as a Lagrange multiplier would, so the bound misses
/// the minimum by the square of the cells' width.
[[nodiscard]] Sweep pass_messages(const JunctionTree& tree, Tiling& tiling);

}  // namespace enclose::structure
