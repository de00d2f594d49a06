#pragma once

#include <span>
#include <vector>

#include "bnb/contract/slope_forms.hpp"
#include "interval/linear_kernels.hpp"
#include "model/problem.hpp"

namespace enclose {

/// Linear rows that every solution in a box satisfies, from slopes over the ranges of propagation.
///
/// Each operation is a linear function of its operands plus a bounded error. The columns t, each in [-1, 1], are first
/// the variables, as centre + radius * t, and then the errors that several rows share, so that they can cancel.
/// At every solution some t has the product of each row with t within that row's target.
class Linearization {
 public:
  /// Of the given constraints. The problem must outlive it.
  Linearization(const Problem& problem, std::vector<std::uint32_t> constraints);

  /// `ranges` holds each slot wherever it is defined at a solution. Rows that say nothing are left out.
  /// False proves that there is no solution. Requires a live RoundUpward.
  [[nodiscard]] bool build(std::span<const Interval> ranges);
  /// After `build` on the same ranges, adds a second row for each constraint, with slopes at a corner.
  [[nodiscard]] bool add_corner_rows(std::span<const Interval> ranges);

  /// The sizes of a row's entries sum to at most 1, and its target is bounded.
  [[nodiscard]] const SparseRows& rows() const { return rows_; }
  [[nodiscard]] std::span<const Interval> targets() const { return targets_; }
  [[nodiscard]] std::size_t column_count() const { return column_count_; }

  /// Narrows a variable to where its column lies in `range`. False if nothing is left.
  [[nodiscard]] bool narrow(std::size_t variable, Interval range, Box& box) const;

  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  /// value = a * operand a + b * operand b + centre +- radius. For a sum, the weights take the place of a and b.
  struct Piece {
    double a = 0, b = 0;
    double centre = 0, radius = 0;
  };
  /// Holds the exact sum of what was added.
  struct Total {
    double negated_lower = 0, upper = 0;
    void add(double x, double y) {
      upper = add_up(upper, mul_up(x, y));
      negated_lower = add_up(negated_lower, mul_up(-x, y));
    }
  };
  struct Row {
    Total constant;
    double error = 0;
  };

  [[nodiscard]] bool add_rows(std::span<const Interval> ranges, Anchor anchor);
  [[nodiscard]] Piece linearize(Slot slot, std::span<const Interval> ranges) const;
  double take_weight(Slot slot, Row& row);
  [[nodiscard]] bool add_row(std::uint32_t constraint);

  const Problem* problem_;
  std::vector<std::uint32_t> constraints_;
  std::vector<Slot> slots_;             // that the constraints need
  std::vector<std::uint32_t> columns_;  // of each slot, or no_column
  std::size_t column_count_;

  Anchor anchor_ = Anchor::centre;
  std::vector<Piece> pieces_;
  std::vector<double> magnitudes_;
  std::vector<Total> weights_;
  SparseRows rows_;
  std::vector<Interval> targets_;
  std::uint64_t work_ = 0;
  std::uint64_t work_of_build_ = 0;
};

}  // namespace enclose
