#pragma once

#include <vector>

#include "bnb/structure/tiling.hpp"

namespace enclose::structure {

/// Which tiles to refine next. This decides only how fast the bound rises, so nothing in it needs a proof.
class TileRanks {
 public:
  /// By the marginals that messages left. Tiles above `cutoff` are never due. Requires: every bag has a tile.
  TileRanks(const JunctionTree& tree, Tiling& tiling, double cutoff, unsigned threads);

  [[nodiscard]] bool is_due(std::size_t bag, std::size_t tile) const { return ranks_[bag][tile] <= highest_due_; }

 private:
  /// How far each tile lies above the lowest of its bag, in units of the error around it.
  std::vector<std::vector<double>> ranks_;
  double highest_due_ = 0;
};

}  // namespace enclose::structure
