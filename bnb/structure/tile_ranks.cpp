#include "bnb/structure/tile_ranks.hpp"

#include <algorithm>
#include <utility>

#include "bnb/search/workers.hpp"

namespace enclose::structure {
namespace {

/// A smaller tree is all one neighbourhood, with one error, and takes few rounds, which should all be full.
constexpr std::size_t smallest_large_tree = 16;
/// A round costs as much as all tiles, so it refines at least one in this many.
constexpr std::size_t fair_share = 12;
/// Tiles of a higher rank seldom come to hold the bound down, so they fill only a smaller share.
constexpr double far_rank = 8;
constexpr std::size_t far_share = 40;
/// How much of a bag's error counts for its neighbours.
constexpr double fading = 0.8;
/// The bound of a row rises only when all its bags' do, so each refines up to this many times as high as another bag.
constexpr double most_reach_in_a_row = 6;

/// For each bag, the length of its row of bags with the same separator: the leaves of one hub.
std::vector<double> row_lengths(const std::vector<Bag>& bags) {
  const auto is_in_row = [&](std::size_t parent, std::size_t child) {
    return std::ranges::equal(std::span(bags[parent].variables).subspan(1),
                              std::span(bags[child].variables).subspan(1));
  };
  std::vector<double> lengths(bags.size(), 1);
  for (std::size_t bag = 0; bag < bags.size(); ++bag) {
    for (const std::size_t child : bags[bag].children) lengths[bag] += is_in_row(bag, child) ? lengths[child] : 0;
  }
  for (std::size_t bag = bags.size(); bag-- > 0;) {
    for (const std::size_t child : bags[bag].children) {
      if (is_in_row(bag, child)) lengths[child] = lengths[bag];
    }
  }
  return lengths;
}

/// Raises each bag's error to that of every other, faded once for each step between them.
void spread(const std::vector<Bag>& bags, std::vector<double>& errors) {
  for (std::size_t bag = 0; bag < bags.size(); ++bag) {
    for (const std::size_t child : bags[bag].children) errors[bag] = std::max(errors[bag], fading * errors[child]);
  }
  for (std::size_t bag = bags.size(); bag-- > 0;) {
    for (const std::size_t child : bags[bag].children) errors[child] = std::max(errors[child], fading * errors[bag]);
  }
}

/// For each patch of the separator towards the parent, the least marginal of the bag's tiles inside it.
std::vector<double> least_in_patches(Tiling& tiling, std::size_t bag) {
  const std::span<const Patch> patches = tiling.patches(bag);
  const std::span<const Tile> tiles = tiling.tiles(bag);
  std::vector<double> least(patches.size(), infinity);
  for (std::size_t k = 0; k < tiles.size(); ++k) {
    double& own = least[tiling.sides(bag)[0].patches[k]];
    own = std::min(own, tiles[k].marginal);
  }
  for (std::size_t patch = patches.size(); patch-- > 0;) {
    for (std::size_t part = 0; part < patches[patch].part_count; ++part) {
      least[patch] = std::min(least[patch], least[patches[patch].first_part + part]);
    }
  }
  return least;
}

/// By how much each tile lies above the `least` of its bag. The bags of a row err all together on a patch of their
/// separator, so the height of the patch is shared among them.
std::vector<double> excesses_of(Tiling& tiling, std::size_t bag, double least, double row_length) {
  const std::vector<double> in_patch = row_length > 1 ? least_in_patches(tiling, bag) : std::vector<double>();
  const auto above = [](double high, double low) { return high == low ? 0 : high - low; };
  const std::span<const Tile> tiles = tiling.tiles(bag);
  std::vector<double> excesses(tiles.size());
  for (std::size_t k = 0; k < tiles.size(); ++k) {
    const double base = row_length > 1 ? in_patch[tiling.sides(bag)[0].patches[k]] : least;
    excesses[k] = above(tiles[k].marginal, base) + above(base, least) / row_length;
  }
  return excesses;
}

/// Whether finer tiles share a separator's patch with it, so that it blurs their messages.
bool is_coarse(const Tiling& tiling, std::size_t bag, std::size_t tile) {
  return std::ranges::any_of(tiling.sides(bag), [&](const Side& side) {
    return tiling.patches(side.separator)[side.patches[tile]].part_count > 0;
  });
}

/// About the error of one bag, so that refinement does not spread as the tree grows, but enough to fill a round.
double highest_due(const std::vector<std::vector<double>>& ranks, std::size_t tile_count) {
  std::vector<double> lowest;
  for (const std::vector<double>& of_bag : ranks) {
    for (const double rank : of_bag) {
      if (rank < infinity) lowest.push_back(rank);
    }
  }
  if (lowest.empty()) return 0;
  const auto keep_one_in = [&](std::size_t share) {
    const std::size_t last = std::min(tile_count / share, lowest.size() - 1);
    std::ranges::nth_element(lowest, lowest.begin() + static_cast<std::ptrdiff_t>(last));
    lowest.resize(last + 1);
    return lowest.back();
  };
  const double fair = std::max(keep_one_in(fair_share), 0.5);
  if (ranks.size() < smallest_large_tree) return fair;
  return std::max(std::min(fair, far_rank), keep_one_in(far_share));
}

}  // namespace

TileRanks::TileRanks(const JunctionTree& tree, Tiling& tiling, double cutoff, unsigned threads)
    : ranks_(tree.bags.size()) {
  std::vector<double> errors(tree.bags.size());
  const std::vector<double> rows = row_lengths(tree.bags);
  share_jobs(threads, tree.bags.size(), [&](std::size_t bag) {
    const Tile& lowest = *std::ranges::min_element(
        tiling.tiles(bag), {}, [](const Tile& tile) { return std::pair(tile.marginal, -tile.error); });
    ranks_[bag] = excesses_of(tiling, bag, lowest.marginal, rows[bag]);
    errors[bag] = lowest.error;
  });
  double mean_error = 0;
  for (const double error : errors) mean_error += error / static_cast<double>(tree.bags.size());
  if (tree.bags.size() < smallest_large_tree) {
    std::ranges::fill(errors, mean_error);
  } else {
    spread(tree.bags, errors);
  }

  share_jobs(threads, tree.bags.size(), [&](std::size_t bag) {
    const std::span<const Tile> tiles = tiling.tiles(bag);
    // The least unit keeps the ranks in order where the lowest tiles are exact.
    const double unit = std::max({mean_error, errors[bag], 1e-100}) * std::min(rows[bag], most_reach_in_a_row);
    for (std::size_t k = 0; k < tiles.size(); ++k) {
      const Tile& tile = tiles[k];
      double& rank = ranks_[bag][k];
      if (tile.marginal > cutoff || (tile.error < 0.25 * mean_error && !is_coarse(tiling, bag, k))) {
        rank = infinity;
        continue;
      }
      // A tile whose own error is small has little to gain, and counts as higher.
      if (tile.error < mean_error) rank *= std::min(mean_error / tile.error, 100.0);
      rank /= unit;
    }
  });
  highest_due_ = highest_due(ranks_, tiling.tile_count());
}

}  // namespace enclose::structure
