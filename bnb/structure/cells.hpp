#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "bnb/structure/junction_tree.hpp"

namespace enclose::structure {

/// A part of one variable's range.
struct Cell {
  [[nodiscard]] static Cell of(Interval range, bool integer);

  Interval range;
  double centre = 0;
  /// At least the distance from the centre to either end, except that it is 0 if the cell takes no slopes.
  double radius = 0;
  bool takes_slopes = true;
  /// Where its two halves are, or 0.
  std::uint32_t halves = 0;
};

/// One cell for each of some variables.
using CellIds = std::array<std::uint32_t, widest_bag>;

/// A function over some cells is at least `floor`, and at least `value` + the sum of slopes[k] * (x_k - centre_k).
/// `floor` is infinite where there is no point.
struct Underestimate {
  double floor = infinity;
  double value = infinity;
  std::array<double, widest_bag> slopes{};
};

/// A box of one bag.
struct Tile {
  CellIds cells{};
  /// Of the bag's terms.
  Underestimate bound{-infinity, -infinity};
  /// At most the whole objective at the points that lie in this tile and in a tile of every other bag.
  double marginal = -infinity;
  double at_centre = infinity;
  /// About how much `bound` is too low.
  double error = 0;
};

/// Bounds the terms of a bag on some of its tiles, sixteen at a time. Requires a live RoundUpward.
/// A tile's floor never falls, and becomes infinite if the terms are defined nowhere in it.
void bound_tiles(const Bag& bag, std::span<const Cell> cells, std::span<Tile> tiles);

}  // namespace enclose::structure
