#pragma once

#include <vector>

#include "bnb/structure/cells.hpp"

namespace enclose::structure {

/// A box of a separator. Its parts, made by halving each cell that can be halved, come after it.
struct Patch {
  CellIds cells{};
  std::uint32_t first_part = 0;
  std::uint32_t part_count = 0;
};

/// How a bag meets one neighbour.
struct Side {
  std::size_t separator;               ///< named by the bag below it
  std::vector<std::size_t> places;     ///< of the separator's variables in this bag
  std::vector<std::uint32_t> patches;  ///< of each tile
};

/// The points that are still in question: those that lie in a tile of every bag. A tile is refined on its own, by
/// halving all its cells, so that its shadow on each separator is one patch of that separator's tree.
class Tiling {
 public:
  /// One tile for each bag, not yet bounded. Cells narrower than the relative `width` are not halved.
  Tiling(const JunctionTree& tree, const Box& box, std::vector<bool> integer, double width);

  [[nodiscard]] std::span<const Cell> cells() const { return cells_; }
  [[nodiscard]] std::span<Tile> tiles(std::size_t bag) { return tiles_[bag]; }
  /// The side towards the parent, on which the root has a separator without variables, then those of the children.
  [[nodiscard]] std::span<const Side> sides(std::size_t bag) const { return sides_[bag]; }
  [[nodiscard]] std::span<const Patch> patches(std::size_t separator) const { return patches_[separator]; }
  [[nodiscard]] std::size_t tile_count() const;
  [[nodiscard]] std::size_t patch_count() const;

  enum class Fate : std::uint8_t { keep, drop, refine };
  /// Appends the parts of the tiles to refine, which have only their parents' floors, and returns their number. The
  /// fate of a tile that is too small becomes `keep`.
  std::size_t add_parts(std::size_t bag, std::span<Fate> fates);
  /// Removes the dropped and the refined tiles, after add_parts. Several threads may each do so for a bag.
  void remove_old(std::size_t bag, std::span<const Fate> fates);

 private:
  bool halve(std::uint32_t cell, std::size_t variable);
  [[nodiscard]] CellIds part_of(CellIds whole, std::size_t size, std::uint32_t choice) const;
  [[nodiscard]] std::uint32_t patch_of_part(const Side& side, std::uint32_t patch, const CellIds& part);
  void append_parts(std::size_t bag, std::size_t tile, std::uint32_t count);

  const JunctionTree* tree_;
  std::vector<bool> integer_;
  double width_;
  std::vector<Cell> cells_;  // of all variables; the first of each has the variable's index
  std::vector<std::vector<Tile>> tiles_;
  std::vector<std::vector<Side>> sides_;
  std::vector<std::vector<Patch>> patches_;
};

}  // namespace enclose::structure
