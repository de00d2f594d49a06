#pragma once

#include "bnb/relax/sparse_rows.hpp"

namespace enclose::relax {

/// A sparse LU factorization, with product-form updates, of a square matrix B whose rows are binding constraints:
/// rows of an LP, and unit rows for the columns that sit at a bound.
class BasisFactor {
 public:
  /// Gives each of the `binding` rows the position of a column that is `basic`; the other positions get their unit row.
  /// Rows that depend on others are left out, so B is regular whatever is passed.
  void factor(const SparseRows<double>& rows, std::span<const Index> binding, std::span<const std::uint8_t> basic);
  /// The row that `factor` put at a position, or `none` for the unit row.
  [[nodiscard]] Index row_at(Index position) const {
    return step_of_[position] == none ? none : step_rows_[step_of_[position]];
  }

  /// v := B^-1 v, from positions to columns.
  void solve(std::span<double> v);
  /// v := B^-T v, from columns to positions.
  void solve_transposed(std::span<double> v);
  /// Puts a row a at `position`, given B^-T a.
  void replace(Index position, std::span<const double> transformed);

  /// Whether factoring afresh would pay.
  [[nodiscard]] bool is_stale() const;
  /// Floating-point operations so far.
  [[nodiscard]] std::uint64_t operations() const { return operations_; }

 private:
  struct Pivot {
    Index position;
    double inverse;
  };

  void take_singletons(const SparseRows<double>& rows, std::span<const std::uint8_t> basic);
  void eliminate(const SparseRows<double>& rows, Index row, std::span<const std::uint8_t> basic);
  void accumulate(Index column, double value);
  [[nodiscard]] Index choose_pivot() const;
  void close_step(Index row, Index column, double pivot);

  // Step t solves for the column pivots_[t].position. Its lower row also holds the entries in columns at a bound.
  SparseRows<double> lower_, upper_, updates_;
  std::vector<Pivot> pivots_, update_pivots_;
  std::vector<Index> step_of_, step_rows_;

  std::vector<Index> counts_;   // of the rows still to come that hold a column
  std::vector<Index> row_xor_;  // of those rows, which names the last one
  std::vector<Index> singletons_, touched_;
  std::vector<std::uint8_t> row_done_, is_touched_;
  std::vector<std::uint64_t> order_, pending_steps_;
  std::vector<double> dense_;
  std::uint64_t operations_ = 0;
};

}  // namespace enclose::relax
