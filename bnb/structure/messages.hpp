#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "bnb/structure/tiling.hpp"

namespace enclose::structure {

/// Passes messages up and down the tree, and sets the marginal of every tile. Returns a lower bound of the objective on
/// the tiling, infinite if that holds no point, or nothing if `stop` ended it. Requires a live RoundUpward.
///
/// A message underestimates, on each patch of a separator, the least sum of the bags on one side. It has a slope, which
/// cancels against that of the other side as a Lagrange multiplier would, so the bound misses the minimum by the square
/// of the tiles' width.
[[nodiscard]] std::optional<double> pass_messages(const JunctionTree& tree, Tiling& tiling, unsigned threads,
                                                  const std::function<bool()>& stop);

/// A point in or near tiles whose marginals are the least. Requires: every bag has a tile.
[[nodiscard]] std::vector<double> most_promising_point(const JunctionTree& tree, Tiling& tiling);

}  // namespace enclose::structure
