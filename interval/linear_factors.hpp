#pragma once

#include <functional>

#include "interval/linear_kernels.hpp"

namespace enclose {

/// Asked now and then during a long computation; true ends it without a result.
using StopRequest = std::function<bool()>;

/// Approximate sparse LU factors of a square part of a matrix of any shape. They only propose.
/// Rows are taken in their order, so a banded matrix keeps its band; one that depends on those before it is left out.
class SparseFactors {
 public:
  struct Pivot {
    std::uint32_t row, column;
  };

  /// After a stop there are no pivots.
  void factor(const SparseRows& matrix, std::size_t column_count, const StopRequest& stop = {});

  /// The rows and columns of the square part, paired.
  [[nodiscard]] std::span<const Pivot> pivots() const { return pivots_; }

  /// Replaces a right-hand side, indexed by pivot, by the solution, indexed likewise.
  void solve(std::span<double> x) const;

  /// Lane i of result[k] is the entry of the inverse for the column of pivot first + i and the row of pivot k.
  /// Valid until the next call.
  [[nodiscard]] const Strip* inverse_rows(std::size_t first);

  /// Scalar operations so far, with one for each operation on a strip.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  void eliminate(std::span<const SparseRows::Entry> row);
  void add_to_row(std::uint32_t column, double value);
  bool take_pivot(std::uint32_t row);
  void index_upper_by_pivot();

  std::vector<Pivot> pivots_;
  std::vector<double> reciprocals_;  // of the pivots
  SparseRows lower_, upper_;         // without their diagonals
  SparseRows lower_columns_, upper_columns_;
  std::vector<Strip> inverse_;

  // The row under elimination.
  std::vector<double> values_;
  std::vector<double> sizes_;  // of what was added to each entry, to tell cancellation
  std::vector<std::uint32_t> free_columns_;
  std::vector<std::uint64_t> waiting_pivots_;  // a bit set

  std::vector<std::uint32_t> pivot_of_column_;
  std::vector<double> column_counts_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose
