#pragma once

#include <array>
#include <vector>

#include "bnb/search/point_finder.hpp"
#include "bnb/structure/resumable_search.hpp"
#include "bnb/structure/symmetry.hpp"
#include "model/lane_evaluator.hpp"

namespace enclose::structure {

struct LaneBox {
  static constexpr std::size_t cut_count = 4;
  static_assert(std::size_t{1} << cut_count == lane_count);

  [[nodiscard]] std::int64_t bytes() const {
    return static_cast<std::int64_t>(2 * sizeof(LaneBox) + box.size() * sizeof(Interval));
  }

  Box box;
  /// At most the objective in the box.
  double priority = -infinity;
  /// The variables to halve, in turn.
  std::array<std::uint32_t, cut_count> cuts{};
  bool is_lipschitz = false;
};

/// Cuts a box of a problem without constraints into sixteen and bounds them together, by the natural and the mean-value
/// form and the monotonicity test. One serves one thread, under a live RoundUpward.
class Multisection {
 public:
  Multisection(const SearchContext& context, const Symmetries& symmetries, unsigned seed);

  /// A first box, with its cuts chosen by width.
  [[nodiscard]] LaneBox start(Box box);
  /// Appends the parts that may hold a minimizer below the cutoff. Returns false if the box is too small to cut, and
  /// so was bounded whole.
  [[nodiscard]] bool split(const LaneBox& parent, std::vector<LaneBox>& parts);
  /// Offers a point, and polishes it if it is clearly better than the incumbent.
  void propose(std::span<const double> point);
  void polish(std::span<const double> point) { finder_.polish(point, context_.problem.domain); }

  /// At most the objective in the parts that were dropped for the cutoff.
  [[nodiscard]] double dropped_lower() const { return dropped_lower_; }
  [[nodiscard]] std::uint64_t work() const { return work_ + finder_.work(); }

 private:
  [[nodiscard]] LaneMask cut(const LaneBox& parent);
  void evaluate();
  void propose_best_centre(LaneMask lanes);
  /// In the variables that the objective uses.
  [[nodiscard]] bool is_bounded(const Box& box) const;
  [[nodiscard]] bool apply_monotonicity(std::size_t lane, Box& box) const;
  void choose_cuts(LaneBox& part, std::optional<std::size_t> smear_lane);

  SearchContext context_;
  const Symmetries* symmetries_;
  std::span<const Slot> variables_;
  LaneEvaluator evaluator_;
  PointFinder finder_;
  std::vector<IntervalLanes> sides_;
  std::span<const IntervalLanes> gradient_;
  IntervalLanes natural_{0};
  IntervalLanes mean_value_{0};
  LaneMask continuous_ = 0;
  LaneMask lipschitz_ = 0;
  std::vector<double> scores_;
  std::vector<double> point_;
  Box box_;
  double dropped_lower_ = infinity;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::structure
