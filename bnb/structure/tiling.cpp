#include "bnb/structure/tiling.hpp"

#include <algorithm>
#include <numeric>

#include "bnb/search/split.hpp"

namespace enclose::structure {
namespace {

/// Removes the first items whose fate is not to be kept.
template <class Item>
void keep_only(std::vector<Item>& items, std::span<const Tiling::Fate> fates) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (k >= fates.size() || fates[k] == Tiling::Fate::keep) items[kept++] = items[k];
  }
  items.resize(kept);
}

template <class Item>
std::size_t total_size(const std::vector<std::vector<Item>>& lists) {
  std::size_t total = 0;
  for (const std::vector<Item>& list : lists) total += list.size();
  return total;
}

}  // namespace

Tiling::Tiling(const JunctionTree& tree, const Box& box, std::vector<bool> integer, double width)
    : tree_(&tree), integer_(std::move(integer)), width_(width) {
  for (std::size_t variable = 0; variable < box.size(); ++variable) {
    cells_.push_back(Cell::of(box[variable], integer_[variable]));
  }
  for (std::size_t index = 0; index < tree.bags.size(); ++index) {
    const Bag& bag = tree.bags[index];
    std::ranges::copy(bag.variables, tiles_.emplace_back(1)[0].cells.begin());
    std::copy(bag.variables.begin() + 1, bag.variables.end(), patches_.emplace_back(1)[0].cells.begin());
    std::vector<std::size_t> places(bag.variables.size() - 1);
    std::iota(places.begin(), places.end(), 1);
    std::vector<Side>& sides = sides_.emplace_back(1, Side{index, places, {0}});
    for (const std::size_t child : bag.children) sides.push_back({child, tree.bags[child].places_in_parent, {0}});
  }
}

std::size_t Tiling::tile_count() const { return total_size(tiles_); }
std::size_t Tiling::patch_count() const { return total_size(patches_); }

bool Tiling::halve(std::uint32_t cell, std::size_t variable) {
  if (cells_[cell].halves != 0) return true;
  const Interval range = cells_[cell].range;
  if (!integer_[variable] && relative_width(range) <= width_) return false;
  const auto halves = split_at(range, split_point(range), integer_[variable]);
  if (!halves) return false;
  cells_[cell].halves = static_cast<std::uint32_t>(cells_.size());
  for (const Interval half : {halves->first, halves->second}) cells_.push_back(Cell::of(half, integer_[variable]));
  return true;
}

/// Each cell that has halves takes one bit of `choice`.
CellIds Tiling::part_of(CellIds whole, std::size_t size, std::uint32_t choice) const {
  for (std::size_t k = 0; k < size; ++k) {
    if (cells_[whole[k]].halves == 0) continue;
    whole[k] = cells_[whole[k]].halves + (choice & 1U);
    choice >>= 1U;
  }
  return whole;
}

std::uint32_t Tiling::patch_of_part(const Side& side, std::uint32_t patch, const CellIds& part) {
  std::vector<Patch>& patches = patches_[side.separator];
  const CellIds whole = patches[patch].cells;
  std::uint32_t count = 1;
  std::uint32_t choice = 0;
  for (std::size_t k = 0; k < side.places.size(); ++k) {
    if (cells_[whole[k]].halves == 0) continue;
    choice += count * (part[side.places[k]] - cells_[whole[k]].halves);
    count *= 2;
  }
  if (count == 1) return patch;
  if (patches[patch].part_count == 0) {
    patches[patch].first_part = static_cast<std::uint32_t>(patches.size());
    patches[patch].part_count = count;
    for (std::uint32_t k = 0; k < count; ++k) patches.push_back({part_of(whole, side.places.size(), k)});
  }
  return patches[patch].first_part + choice;
}

void Tiling::append_parts(std::size_t bag, std::size_t tile, std::uint32_t count) {
  for (std::uint32_t choice = 0; choice < count; ++choice) {
    Tile part = tiles_[bag][tile];
    part.cells = part_of(part.cells, tree_->bags[bag].variables.size(), choice);
    part.bound = {part.bound.floor, part.bound.floor};
    tiles_[bag].push_back(part);
    for (Side& side : sides_[bag]) side.patches.push_back(patch_of_part(side, side.patches[tile], part.cells));
  }
}

std::size_t Tiling::add_parts(std::size_t bag, std::span<Fate> fates) {
  const std::vector<std::size_t>& variables = tree_->bags[bag].variables;
  for (std::size_t tile = 0; tile < fates.size(); ++tile) {
    if (fates[tile] != Fate::refine) continue;
    std::uint32_t count = 1;
    for (std::size_t k = 0; k < variables.size(); ++k) count *= halve(tiles_[bag][tile].cells[k], variables[k]) ? 2 : 1;
    if (count == 1) {
      fates[tile] = Fate::keep;
    } else {
      append_parts(bag, tile, count);
    }
  }
  return tiles_[bag].size() - fates.size();
}

void Tiling::remove_old(std::size_t bag, std::span<const Fate> fates) {
  keep_only(tiles_[bag], fates);
  for (Side& side : sides_[bag]) keep_only(side.patches, fates);
}

}  // namespace enclose::structure
