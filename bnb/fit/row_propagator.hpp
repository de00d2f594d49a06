#pragma once

#include "bnb/fit/separation.hpp"

namespace enclose::fit {

/// Forward-backward propagation through the residual, for sixteen rows at a time.
/// One serves one thread, under a live RoundUpward.
class RowPropagator {
 public:
  explicit RowPropagator(const SeparatedFit& fit);

  /// Starts on a box about whose residuals nothing is known.
  void reset();
  /// For each block, holds the residuals at the points of interest. The caller may narrow them.
  [[nodiscard]] std::span<IntervalLanes> residuals() { return residuals_; }
  /// Likewise the denominators, after `bound`.
  [[nodiscard]] std::span<const IntervalLanes> denominators() const { return denominators_; }

  /// A lower bound of the sum of squares at the points of `box` where it is at most `ceiling`; infinite if there are
  /// none. If `contracts`, narrows the box towards those points.
  [[nodiscard]] double bound(Box& box, double ceiling, bool contracts);

  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  [[nodiscard]] bool contract(const IntervalLanes& residual, Box& box);
  void pass_back(Slot slot);
  void pass_back_sum(const Instruction& sum, const IntervalLanes& value);

  const SeparatedFit* fit_;
  LaneEvaluator evaluator_;
  std::vector<IntervalLanes> residuals_;
  std::vector<IntervalLanes> denominators_;
  std::vector<IntervalLanes> ranges_;  // of the slots
  std::vector<IntervalLanes> later_terms_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::fit
