#pragma once

#include "bnb/relax/dual_bound.hpp"
#include "bnb/relax/simplex.hpp"

namespace enclose::relax {

/// An LP with interval coefficients. The simplex method works on a copy in doubles that is shifted and scaled to the
/// columns' ranges, and its duals are turned into proved bounds. Requires a live RoundUpward.
class SafeLp {
 public:
  /// Starts an LP with no rows. Requires: no range is empty.
  void reset(std::span<const Interval> ranges);
  /// Requires: the range is not empty, and within the one given to `reset`.
  void set_range(Index column, Interval range);

  /// Adds factor * form to the row that `close_row` ends.
  void add(double factor, const Form& form);
  void add(Interval factor, const Form& form);
  void add(Index column, Interval weight);
  /// States that the row lies within `limits`. Its index, or `none` if it was of no use.
  Index close_row(Interval limits);
  /// When this row is violated it enters first.
  void prefer(Index row) { simplex_.prefer(column_count() + row); }

  /// The form must outlive its use here.
  void set_cost(const Form& cost);
  /// Over the columns, then the rows.
  [[nodiscard]] std::span<const Side> sides() const { return simplex_.sides(); }
  void set_side(Index constraint, Side side) { simplex_.set_side(constraint, side); }

  /// As in Simplex.
  void set_stop(std::function<bool()> stop) { simplex_.set_stop(std::move(stop)); }
  LpStatus solve(int most_pivots) { return status_ = simplex_.solve(most_pivots); }
  LpStatus reoptimize(int most_pivots) { return status_ = simplex_.reoptimize(most_pivots); }

  /// A proved lower bound of the cost from the last solve, however that ended; infinity if no point satisfies the rows.
  /// No effort goes into raising a bound that exceeds `enough`.
  [[nodiscard]] double prove(double enough);
  /// The part of a column's range where the cost can be at most `cutoff`. Requires: the last proof gave a finite bound.
  [[nodiscard]] Interval range_below(double cutoff, Index column) const;

  // These are approximate.

  [[nodiscard]] double value(Index column) const { return shifts_[column] + scales_[column] * simplex_.value(column); }
  [[nodiscard]] double row_dual(Index row) const {
    return simplex_.dual(column_count() + row) * row_factors_[row] * cost_scale_;
  }
  [[nodiscard]] double column_dual(Index column) const {
    return scales_[column] == 0 ? 0 : simplex_.dual(column) * cost_scale_ / scales_[column];
  }
  /// The change of a column that the LP counts as 1: its width, unless that is huge.
  [[nodiscard]] double scale(Index column) const { return scales_[column]; }

  [[nodiscard]] Index column_count() const { return simplex_.column_count(); }
  [[nodiscard]] Index row_count() const { return exact_.rows.size(); }
  [[nodiscard]] std::span<const Interval> ranges() const { return exact_.ranges; }
  [[nodiscard]] const Simplex& simplex() const { return simplex_; }
  /// In the unit of Tape::work().
  [[nodiscard]] std::uint64_t work() const { return work_ + proof_.work() + simplex_.operations() / 5; }

 private:
  void collect_multipliers();
  [[nodiscard]] double bound(const Form& cost, double enough);

  IntervalRows exact_;
  Simplex simplex_;
  DualBound proof_;
  LpStatus status_ = LpStatus::unfinished;
  const Form* cost_ = nullptr;
  double cost_scale_ = 1;
  double bound_ = -infinity;
  std::vector<double> shifts_, scales_, row_factors_;

  Interval open_constant_;
  std::vector<Index> place_in_row_;
  std::vector<Entry<double>> scaled_row_, multipliers_;
  std::vector<Index> wide_, doubtful_;
  std::uint64_t work_ = 0;
};

inline void SafeLp::add(Index column, Interval weight) {
  if (place_in_row_[column] == none) {
    place_in_row_[column] = static_cast<Index>(exact_.rows.open_row().size());
    exact_.rows.push(column, weight);
  } else {
    exact_.rows.open_row()[place_in_row_[column]].value += weight;
  }
}

}  // namespace enclose::relax
