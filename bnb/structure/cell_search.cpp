#include "bnb/structure/cell_search.hpp"

#include <algorithm>
#include <utility>

#include "bnb/search/ledger.hpp"
#include "bnb/search/point_finder.hpp"
#include "bnb/search/workers.hpp"
#include "bnb/structure/messages.hpp"
#include "bnb/structure/subsearch.hpp"
#include "bnb/structure/tile_ranks.hpp"
#include "interval/lanes.hpp"

namespace enclose::structure {
namespace {

/// Tiles, cells and patches are numbered with 32 bits.
constexpr std::size_t most_pieces = 100'000'000;
/// For each bag. At a pole, or far out on a free variable, finer tiles may never get a bound.
constexpr std::size_t most_tiles_without_bound = 10'000;
constexpr std::size_t tiles_in_a_batch = 4096;
/// With room for the slack of growing vectors.
constexpr std::size_t bytes_per_tile = 2 * sizeof(Tile) + 32;
constexpr std::size_t bytes_per_patch = 2 * (sizeof(Patch) + sizeof(Underestimate));
constexpr std::uint64_t work_of_a_piece_in_messages = 12;

class CellSearch final : public ResumableSearch {
 public:
  CellSearch(const SearchContext& context, JunctionTree tree, const Box& box)
      : context_(context),
        tree_(std::move(tree)),
        finder_(context.problem, context.settings.method, context.incumbent, context.budget, 0),
        tiling_(tree_, box, context.problem.integer, context.settings.width) {
    for (std::size_t bag = 0; bag < tree_.bags.size(); ++bag) {
      bound_tiles(tree_.bags[bag], tiling_.cells(), tiling_.tiles(bag));
    }
  }
  CellSearch(const CellSearch&) = delete;
  CellSearch& operator=(const CellSearch&) = delete;
  ~CellSearch() override { reserve_memory(0); }

  bool run(std::uint64_t work) override {
    for (const std::uint64_t end = this->work() + work; this->work() < end;) {
      const std::optional<double> least =
          pass_messages(tree_, tiling_, threads_for(tiling_.tile_count()), [&] { return context_.budget.exhausted(); });
      if (!least) return false;
      work_ += work_of_a_piece_in_messages * (tiling_.tile_count() + tiling_.patch_count()) + 50 * tree_.bags.size();
      lower_ = std::max(lower_, std::min(*least, dropped_lower_));
      if (*least < infinity) propose(most_promising_point(tree_, tiling_));
      report(context_.settings, context_.budget, [&] { return Interval(lower(), context_.incumbent.upper()); });
      save();
      if (lower_ == -infinity && pieces_ > most_tiles_without_bound * tree_.bags.size()) return false;
      if (*least > cutoff() || !refine()) return false;
    }
    return true;
  }

  double lower() override { return std::min(lower_, context_.incumbent.upper()); }
  [[nodiscard]] std::uint64_t work() const override { return work_ + finder_.work(); }

 private:
  struct Batch {
    std::size_t bag;
    std::span<Tile> tiles;
  };

  /// What one round does to the tiles of a bag.
  struct Renewal {
    std::vector<Tiling::Fate> fates;
    double dropped_lower = infinity;
    std::size_t added = 0;
  };

  [[nodiscard]] unsigned threads_for(std::size_t tiles) const {
    return tiles >= 4 * tiles_in_a_batch ? context_.budget.threads() : 1;
  }

  [[nodiscard]] double cutoff() const { return std::min(context_.incumbent.cutoff(), largest_double); }

  /// The cells are not saved, only what they prove. What lies outside their box is above the cutoff.
  void save() {
    Ledger* ledger = Ledger::of(context_.budget, context_.problem);
    if (ledger == nullptr) return;
    ledger->keep({.method = Cover::Method::cells,
                  .closed_lower = context_.incumbent.cutoff(),
                  .boxes = {{.box = context_.problem.domain, .lower = lower()}}},
                 context_.incumbent);
  }

  void propose(const std::vector<double>& point) {
    const double before = cutoff();
    finder_.try_point(point);
    if (context_.incumbent.upper() < before || 10 * finder_.work() < work_)
      finder_.polish(point, context_.problem.domain);
  }

  std::vector<Renewal> plan_renewals() {
    const unsigned threads = threads_for(tiling_.tile_count());
    const double highest = cutoff();
    const TileRanks ranks(tree_, tiling_, highest, threads);
    std::vector<Renewal> renewals(tree_.bags.size());
    share_jobs(threads, renewals.size(), [&](std::size_t bag) {
      const std::span<const Tile> tiles = tiling_.tiles(bag);
      Renewal renewal{std::vector(tiles.size(), Tiling::Fate::keep)};
      for (std::size_t k = 0; k < tiles.size(); ++k) {
        if (tiles[k].marginal > highest) {
          renewal.dropped_lower = std::min(renewal.dropped_lower, tiles[k].marginal);
          renewal.fates[k] = Tiling::Fate::drop;
        } else if (ranks.is_due(bag, k)) {
          renewal.fates[k] = Tiling::Fate::refine;
        }
      }
      renewals[bag] = std::move(renewal);
    });
    return renewals;
  }

  /// Returns whether another round is of any use.
  bool refine() {
    std::vector<Renewal> renewals = plan_renewals();
    const std::size_t before = tiling_.tile_count();
    const std::size_t patches = tiling_.patch_count();
    std::size_t added = 0;
    for (std::size_t bag = 0; bag < renewals.size(); ++bag) {
      Renewal& renewal = renewals[bag];
      dropped_lower_ = std::min(dropped_lower_, renewal.dropped_lower);
      renewal.added = tiling_.add_parts(bag, renewal.fates);
      added += renewal.added;
      work_ += (renewal.added + lane_count) * (8 + tree_.bags[bag].tape.work() / 2);
      reserve_memory((before + added) * bytes_per_tile + patches * bytes_per_patch);
      if (context_.budget.memory_is_short() || context_.budget.exhausted()) return false;
    }
    share_jobs(threads_for(before), renewals.size(),
               [&](std::size_t bag) { tiling_.remove_old(bag, renewals[bag].fates); });
    bound_new_tiles(renewals, threads_for(added));
    pieces_ += added;
    return (added > 0 || tiling_.tile_count() < before) && pieces_ < most_pieces;
  }

  void bound_new_tiles(const std::vector<Renewal>& renewals, unsigned threads) {
    std::vector<Batch> batches;
    for (std::size_t bag = 0; bag < renewals.size(); ++bag) {
      const std::span<Tile> parts = tiling_.tiles(bag).last(renewals[bag].added);
      for (std::size_t first = 0; first < parts.size(); first += tiles_in_a_batch) {
        batches.push_back({bag, parts.subspan(first, std::min(tiles_in_a_batch, parts.size() - first))});
      }
    }
    share_jobs(threads, batches.size(), [&](std::size_t k) {
      if (context_.budget.exhausted()) return;
      bound_tiles(tree_.bags[batches[k].bag], tiling_.cells(), batches[k].tiles);
      context_.budget.count_boxes(batches[k].tiles.size());
    });
  }

  void reserve_memory(std::size_t bytes) {
    const auto wanted = static_cast<std::int64_t>(bytes);
    context_.budget.count_memory(wanted - std::exchange(bytes_, wanted));
  }

  SearchContext context_;
  JunctionTree tree_;
  PointFinder finder_;
  Tiling tiling_;
  double lower_ = -infinity;
  double dropped_lower_ = infinity;
  std::size_t pieces_ = 0;
  std::int64_t bytes_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace

std::unique_ptr<ResumableSearch> make_cell_search(const SearchContext& context, JunctionTree tree, const Box& box) {
  return std::make_unique<CellSearch>(context, std::move(tree), box);
}

}  // namespace enclose::structure
