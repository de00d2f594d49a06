#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "bnb/structure/junction_tree.hpp"

namespace enclose::structure {

/// For each variable, so that the cells of a separator fit into one word.
inline constexpr std::size_t most_cells = std::size_t{1} << 21;

/// A part of one variable's range.
struct Cell {
  [[nodiscard]] static Cell of(Interval range, bool integer);

  Interval range;
  double centre = 0;
  /// At least the distance from the centre to either end, except that it is 0 if the cell takes no slopes.
  double radius = 0;
  bool takes_slopes = true;
};

/// A function over some cells is at least `floor`, and at least `value` + the sum of slopes[k] * (x_k - centre_k).
/// `floor` is infinite where there is no point.
struct Underestimate {
  double floor = infinity;
  double value = infinity;
  std::array<double, widest_bag> slopes{};
};

/// A box of one bag: a cell for each of its variables.
struct Tile {
  std::array<std::uint32_t, widest_bag> cells{};
  /// Of the bag's terms.
  Underestimate bound{-infinity, -infinity};
  double at_centre = infinity;
  /// At most the whole objective at the points that lie in this tile and in a tile of every other bag.
  double marginal = -infinity;
  /// About how much `bound` is too low, and a bit for each variable that this is mostly due to.
  float error = 0;
  std::uint8_t culprits = 0;
};

/// The points that are still in question: those that lie in a tile of every bag.
struct Tiling {
  std::vector<std::vector<Cell>> cells;  ///< of each variable
  std::vector<std::vector<Tile>> tiles;  ///< of each bag
};

/// Bounds the terms of a bag on some of its tiles, sixteen at a time. Requires a live RoundUpward.
/// A tile's floor never falls, and becomes infinite if the terms are defined nowhere in it.
void bound_tiles(const Bag& bag, const std::vector<std::vector<Cell>>& cells, std::span<Tile> tiles);

}  // namespace enclose::structure
