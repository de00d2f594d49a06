#include "bnb/structure/cell_search.hpp"

#include <algorithm>
#include <atomic>

#include "bnb/search/point_finder.hpp"
#include "bnb/search/split.hpp"
#include "bnb/search/workers.hpp"
#include "bnb/structure/messages.hpp"
#include "bnb/structure/subsearch.hpp"
#include "interval/lanes.hpp"

namespace enclose::structure {
namespace {

/// A round cannot be interrupted while it passes messages, so this also bounds the delay.
constexpr std::size_t most_tiles = 6'000'000;
constexpr std::size_t tiles_worth_threads = 20'000;
constexpr std::size_t tiles_between_checks = 4096;
/// The tile, its copy while the bag is refined, and its share of the messages.
constexpr std::int64_t bytes_per_tile = 2 * sizeof(Tile) + 2 * sizeof(Underestimate);
constexpr std::uint64_t work_of_a_tile_in_messages = 16;

/// Where a cell went when the cells of its variable were renewed.
struct Successors {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

class CellSearch final : public ResumableSearch {
 public:
  CellSearch(const SearchContext& context, JunctionTree tree, const Box& box)
      : context_(context),
        tree_(std::move(tree)),
        finder_(context.problem, context.settings.method, context.incumbent, context.budget, 0),
        successors_(box.size()) {
    for (std::size_t variable = 0; variable < box.size(); ++variable) {
      tiling_.cells.push_back({Cell::of(box[variable], context.problem.integer[variable])});
    }
    for (const Bag& bag : tree_.bags) bound_tiles(bag, tiling_.cells, tiling_.tiles.emplace_back(1));
  }
  CellSearch(const CellSearch&) = delete;
  CellSearch& operator=(const CellSearch&) = delete;
  ~CellSearch() override { reserve_memory(0); }

  bool run(std::uint64_t work) override {
    for (const std::uint64_t end = this->work() + work; this->work() < end;) {
      const Sweep sweep = pass_messages(tree_, tiling_);
      work_ += work_of_a_tile_in_messages * tile_count_ + 100 * tree_.bags.size();
      lower_ = std::max(lower_, std::min(sweep.lower, dropped_lower_));
      if (!sweep.point.empty()) propose(sweep.point);
      report(context_.settings, context_.budget, [&] { return Interval(lower(), context_.incumbent.upper()); });
      if (sweep.lower > context_.incumbent.cutoff() || sweep.lower == infinity || context_.budget.exhausted())
        return false;
      drop_tiles();
      if (!renew_cells(urgency_of_cells()) || !renew_tiles()) return false;
    }
    return true;
  }

  double lower() override { return std::min(lower_, context_.incumbent.upper()); }
  [[nodiscard]] std::uint64_t work() const override { return work_ + finder_.work(); }

 private:
  void propose(const std::vector<double>& point) {
    const double cutoff = context_.incumbent.cutoff();
    finder_.try_point(point);
    if (context_.incumbent.upper() < cutoff || 4 * finder_.work() < work_)
      finder_.polish(point, context_.problem.domain);
  }

  void drop_tiles() {
    const double cutoff = std::min(context_.incumbent.cutoff(), largest_double);
    for (std::vector<Tile>& tiles : tiling_.tiles) {
      std::erase_if(tiles, [&](const Tile& tile) {
        if (tile.marginal > cutoff) dropped_lower_ = std::min(dropped_lower_, tile.marginal);
        return tile.marginal > cutoff;
      });
    }
  }

  /// The tile of a bag that holds the bound down.
  static const Tile& lowest(const std::vector<Tile>& tiles) {
    return *std::ranges::min_element(tiles, {}, [](const Tile& tile) { return std::pair(tile.marginal, -tile.error); });
  }

  /// For each cell, by how much the best tile that would gain from halving it lies above the lowest of its bag, in
  /// units of the lowest tiles' mean error. That error is local, so the refinement does not spread as the tree grows.
  /// Negative for a cell that no tile has.
  [[nodiscard]] std::vector<std::vector<double>> urgency_of_cells() const {
    std::vector<std::vector<double>> excesses;
    for (const std::vector<Cell>& cells : tiling_.cells) excesses.emplace_back(cells.size(), -1);
    double level = 0;
    for (const std::vector<Tile>& tiles : tiling_.tiles) level += tiles.empty() ? 0 : lowest(tiles).error;
    level /= static_cast<double>(tree_.bags.size());

    for (std::size_t bag = 0; bag < tree_.bags.size(); ++bag) {
      if (tiling_.tiles[bag].empty()) continue;
      const double least = lowest(tiling_.tiles[bag]).marginal;
      const std::vector<std::size_t>& variables = tree_.bags[bag].variables;
      for (const Tile& tile : tiling_.tiles[bag]) {
        const double excess = tile.marginal == least ? 0 : std::min((tile.marginal - least) / level, largest_double);
        const unsigned culprits = tile.error >= 0.25 * level ? tile.culprits : 0;
        for (std::size_t k = 0; k < variables.size(); ++k) {
          double& own = excesses[variables[k]][tile.cells[k]];
          if (own < 0) own = infinity;
          if (((culprits >> k) & 1U) != 0) own = std::min(own, excess);
        }
      }
    }
    return excesses;
  }

  /// A round costs as much as all tiles, so it should halve a fair share of the cells.
  static double threshold_of(const std::vector<std::vector<double>>& excesses) {
    std::vector<double> candidates;
    for (const std::vector<double>& list : excesses) {
      std::ranges::copy_if(list, std::back_inserter(candidates), [](double x) { return x >= 0 && x < infinity; });
    }
    if (candidates.empty()) return 0;
    const auto quantile = candidates.begin() + static_cast<std::ptrdiff_t>(candidates.size() / 4);
    std::ranges::nth_element(candidates, quantile);
    return std::max(2.0, *quantile);
  }

  /// Returns whether any cell was halved.
  bool renew_cells(const std::vector<std::vector<double>>& excesses) {
    const double threshold = threshold_of(excesses);
    bool has_split = false;
    for (std::size_t variable = 0; variable < excesses.size(); ++variable) {
      const bool integer = context_.problem.integer[variable];
      std::vector<Cell> cells;
      successors_[variable].assign(excesses[variable].size(), {});
      for (std::size_t index = 0; index < excesses[variable].size(); ++index) {
        if (excesses[variable][index] < 0) continue;
        const Cell& cell = tiling_.cells[variable][index];
        const bool is_due =
            excesses[variable][index] <= threshold && relative_width(cell.range) > context_.settings.width;
        const auto halves = is_due ? split_at(cell.range, split_point(cell.range), integer) : std::nullopt;
        successors_[variable][index] = {static_cast<std::uint32_t>(cells.size()), halves ? 2U : 1U};
        cells.push_back(halves ? Cell::of(halves->first, integer) : cell);
        if (halves) cells.push_back(Cell::of(halves->second, integer));
        has_split = has_split || halves;
      }
      if (cells.size() > most_cells) return false;
      tiling_.cells[variable] = std::move(cells);
    }
    return has_split;
  }

  [[nodiscard]] std::size_t count_parts(const Bag& bag, const Tile& tile) const {
    std::size_t count = 1;
    for (std::size_t k = 0; k < bag.variables.size(); ++k) count *= successors_[bag.variables[k]][tile.cells[k]].count;
    return count;
  }

  void renew_tiles_of(std::size_t index) {
    const Bag& bag = tree_.bags[index];
    std::vector<Tile> whole;
    std::vector<Tile> parts;
    for (const Tile& tile : tiling_.tiles[index]) {
      const std::size_t count = count_parts(bag, tile);
      for (std::size_t choice = 0; choice < count; ++choice) {
        Tile& part = (count == 1 ? whole : parts).emplace_back(tile);
        for (std::size_t k = 0, digits = choice; k < bag.variables.size(); ++k) {
          const auto [first, halves] = successors_[bag.variables[k]][tile.cells[k]];
          part.cells[k] = first + static_cast<std::uint32_t>(digits & (halves - 1));
          digits >>= halves - 1;
        }
      }
    }
    for (std::size_t first = 0; first < parts.size() && !context_.budget.exhausted(); first += tiles_between_checks) {
      const std::size_t count = std::min(tiles_between_checks, parts.size() - first);
      bound_tiles(bag, tiling_.cells, std::span(parts).subspan(first, count));
      context_.budget.count_boxes(count);
      work_ += (count + lane_count) * (8 + bag.tape.work() / 2);
    }
    whole.insert(whole.end(), parts.begin(), parts.end());
    tiling_.tiles[index] = std::move(whole);
  }

  /// After a failure the tiling is of no use.
  bool renew_tiles() {
    tile_count_ = 0;
    for (std::size_t bag = 0; bag < tree_.bags.size(); ++bag) {
      for (const Tile& tile : tiling_.tiles[bag]) tile_count_ += count_parts(tree_.bags[bag], tile);
    }
    reserve_memory(static_cast<std::int64_t>(tile_count_) * bytes_per_tile);
    if (tile_count_ > most_tiles || context_.budget.memory_is_short()) return false;
    std::atomic<std::size_t> next = 0;
    run_workers(tile_count_ >= tiles_worth_threads ? context_.budget.threads() : 1, [&](unsigned /*worker*/) {
      for (std::size_t bag = next++; bag < tree_.bags.size() && !context_.budget.exhausted(); bag = next++)
        renew_tiles_of(bag);
    });
    return !context_.budget.exhausted();
  }

  void reserve_memory(std::int64_t bytes) { context_.budget.count_memory(bytes - std::exchange(bytes_, bytes)); }

  SearchContext context_;
  JunctionTree tree_;
  PointFinder finder_;
  Tiling tiling_;
  std::vector<std::vector<Successors>> successors_;
  std::size_t tile_count_ = 0;
  double lower_ = -infinity;
  double dropped_lower_ = infinity;
  std::int64_t bytes_ = 0;
  std::atomic<std::uint64_t> work_{0};
};

}  // namespace

std::unique_ptr<ResumableSearch> make_cell_search(const SearchContext& context, JunctionTree tree, const Box& box) {
  return std::make_unique<CellSearch>(context, std::move(tree), box);
}

}  // namespace enclose::structure
