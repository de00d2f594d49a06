#pragma once

#include "bnb/relax/form.hpp"

namespace enclose::relax {

/// Rows with interval coefficients over a box of columns.
struct IntervalRows {
  SparseRows<Interval> rows;
  std::vector<Interval> limits;
  std::vector<Interval> ranges;
};

/// Weak duality in intervals (Neumaier and Shcherbina): for any multipliers y, at each point that satisfies the rows,
/// cost = y . rows + residual . columns, where residual = cost - y . A; so the ranges of rows and columns bound it.
class DualBound {
 public:
  /// A lower bound of `cost`. Requires: each multiplier is finite, and its row is bounded on the side it leans on.
  double prove(const IntervalRows& lp, const Form& cost, std::span<const Entry<double>> multipliers);

  /// Another, with the multipliers widened to intervals that hold an exact solution of residual = 0 for as many as
  /// possible of the `wide` columns, whose ranges then do not matter. Requires: `prove` had the same arguments.
  double prove_without(std::span<const Index> wide, const IntervalRows& lp, const Form& cost,
                       std::span<const Entry<double>> multipliers);

  /// Of the last proof.
  [[nodiscard]] std::span<const Interval> residuals() const { return residuals_; }
  /// Interval operations so far.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  void start(const IntervalRows& lp, const Form& cost);
  [[nodiscard]] double finish(const IntervalRows& lp, double total);
  void eliminate(std::size_t equations, std::span<const Entry<double>> multipliers, const IntervalRows& lp);

  std::vector<Interval> residuals_;
  std::vector<Interval>
      system_;  // an equation for each wide column: a coefficient for each multiplier, then the residual
  std::vector<Interval> corrections_;
  std::vector<Index> equation_of_, pivots_, support_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::relax
