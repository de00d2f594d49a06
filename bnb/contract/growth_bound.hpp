#pragma once

#include <vector>

#include "bnb/contract/growth.hpp"
#include "bnb/contract/polynomial_view.hpp"
#include "bnb/contract/propagator.hpp"

namespace enclose {

/// Bounds free variables together, where each alone could be outgrown by the others. Let M be the largest of their
/// sizes at a point. Propagation then bounds every slot by a power of M, and if that bounds each of those variables by
/// c M^a with a < 1, then M <= c^(1 / (1 - a)). Requires a live RoundUpward.
class GrowthBound {
 public:
  explicit GrowthBound(const Problem& problem) : problem_(&problem), view_(problem.tape) {}

  [[nodiscard]] static bool is_boundless(Interval side) { return side.magnitude() >= Growth::huge; }

  /// Narrows the propagator's variables; the caller then propagates. False proves that no point is left.
  [[nodiscard]] bool contract(Propagator& propagator);
  /// Whether to call `contract` on this box: ever more seldom while it fails.
  [[nodiscard]] bool is_due(std::span<const Interval> box);
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  /// At least the M of `scaled_` at each of the propagator's points.
  [[nodiscard]] double largest_scale_in(std::span<const Interval> ranges);
  void learn(Slot slot, const Growth& growth) { has_news_ = values_[slot].learn(growth) || has_news_; }
  void forward(Slot slot);
  void backward(Slot slot);
  void backward_sum(const Instruction& sum, const Growth& value);
  void bound_by_leading_power(Slot variable, std::size_t output);

  const Problem* problem_;
  PolynomialView view_;
  std::vector<Slot> scaled_;  // the variables whose largest size is M
  std::vector<Growth> values_;
  std::vector<Growth> later_terms_;
  bool has_news_ = false;
  std::uint64_t failures_ = 0;
  std::uint64_t boxes_to_skip_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace enclose
