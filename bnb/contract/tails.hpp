#pragma once

#include "bnb/contract/polynomial_view.hpp"
#include "bnb/contract/propagator.hpp"

namespace enclose {

/// Bounds a variable of vast range by the leading power of a constraint or the objective, which outgrows the other
/// terms although their ranges overlap or overflow. Requires a live RoundUpward.
class TailCutter {
 public:
  explicit TailCutter(const Problem& problem) : problem_(&problem), view_(problem.tape) {}

  [[nodiscard]] static bool is_vast(Interval side) { return side.magnitude() >= 1e6; }

  /// Narrows the propagator's variables; the caller then propagates. False proves that no point is left.
  [[nodiscard]] bool contract(Propagator& propagator);
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  [[nodiscard]] Interval cut(Slot variable, std::size_t output, std::span<const Interval> ranges);

  const Problem* problem_;
  PolynomialView<Interval> view_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose
