#pragma once

#include "interval/linear_system.hpp"
#include "model/hessian.hpp"
#include "model/problem.hpp"

namespace enclose::structure {

/// What second derivatives prove about the minimizers of a problem without constraints. Requires a live RoundUpward.
class StationarityTests {
 public:
  /// The problem and the pattern must outlive this.
  StationarityTests(const Problem& problem, const HessianPattern& pattern);

  /// Removes points that are no local minimizers from a bounded box, by the concavity test and a Newton step.
  /// Returns false if none is left.
  [[nodiscard]] bool contract(Box& box);
  [[nodiscard]] std::uint64_t work() const { return work_ + system_.work(); }

 private:
  [[nodiscard]] Interval& entry(std::size_t row, std::size_t column) { return matrix_[row * centre_.size() + column]; }
  [[nodiscard]] bool test_concavity(Box& box);
  [[nodiscard]] bool apply_newton(Box& box);

  const Problem* problem_;
  const HessianPattern* pattern_;
  Evaluator<Interval> evaluator_;
  Hessian<Interval> hessian_;
  LinearSystem system_;
  Box matrix_;
  Box centre_;
  Box gradient_;
  Box targets_;
  std::vector<double> radii_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::structure
