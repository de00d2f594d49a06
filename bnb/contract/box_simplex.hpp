#pragma once

#include <optional>
#include <span>
#include <vector>

#include "bnb/contract/long_step.hpp"
#include "interval/interval.hpp"
#include "interval/linear_factors.hpp"

namespace enclose {

/// The hull of {t in [-1, 1]^N : A t in targets} for few rows and many columns, by a dense dual simplex with long
/// steps. Every column is bounded, so every basis is dual feasible and each bound starts from the basis of the one
/// before. The simplex only proposes multipliers y; a bound comes from y A t in y targets, with all rounding errors
/// counted.
class BoxSimplex {
 public:
  /// Encloses the first hull.size() columns; false proves that the set is empty. Requires: a live RoundUpward, bounded
  /// targets, and that the sizes of a row's entries sum to at most 1.
  [[nodiscard]] bool enclose(const SparseRows& rows, std::span<const Interval> targets, std::size_t column_count,
                             std::span<Interval> hull, const StopRequest& stop);

  /// In the unit of Tape::work().
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  enum class End : std::uint8_t { optimal, empty, gave_up };
  /// A column, or from column_count_ on the value of a row.
  struct Unknown {
    std::uint32_t name;
    double lower, upper;
  };
  struct Side {
    std::uint32_t column;
    double sign;  ///< sign * t is minimized
  };

  void load(const SparseRows& rows, std::span<const Interval> targets, std::size_t column_count);
  [[nodiscard]] Strip* row(std::size_t index) { return &tableau_[index * length_]; }
  void set_objective(Side side);
  [[nodiscard]] End optimize(const StopRequest& stop);
  [[nodiscard]] std::size_t most_violated() const;
  void pivot(std::size_t leaving, std::size_t entering, double bound);
  void refresh();
  [[nodiscard]] std::optional<Side> next_side(std::vector<Side>& open) const;
  [[nodiscard]] double value_of(std::uint32_t column) const;

  [[nodiscard]] Interval combine(std::size_t of_row);
  [[nodiscard]] Interval proved_range(std::uint32_t column);

  std::size_t column_count_ = 0;
  std::size_t length_ = 0;  // of a row, in strips
  std::span<const Interval> targets_;
  std::vector<Strip> matrix_;
  std::vector<Strip> tableau_;  // basic = tableau * nonbasic; the last row is the objective
  std::vector<Unknown> basic_, nonbasic_;
  std::vector<std::int32_t> places_;  // of each name: its place among the nonbasic, or -1 - its row
  NonbasicPoint point_;
  std::vector<double> values_, squares_, factors_, multipliers_;
  std::vector<Strip> step_;
  std::vector<Side> sides_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose
