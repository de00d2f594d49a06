#include "interval/linear_factors.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace enclose {
namespace {

constexpr std::uint32_t no_pivot = ~std::uint32_t{0};

}  // namespace

inline void SparseFactors::add_to_row(std::uint32_t column, double value) {
  if (value == 0) return;
  if (sizes_[column] == 0) {
    const std::uint32_t pivot = pivot_of_column_[column];
    if (pivot == no_pivot) {
      free_columns_.push_back(column);
    } else {
      waiting_pivots_[pivot / 64] |= std::uint64_t{1} << pivot % 64;
    }
  }
  values_[column] += value;
  sizes_[column] += std::abs(value);
}

void SparseFactors::eliminate(std::span<const SparseRows::Entry> row) {
  for (const auto& [column, value] : row) add_to_row(column, value);
  work_ += row.size();
  for (std::size_t word = 0; word < waiting_pivots_.size(); ++word) {
    while (waiting_pivots_[word] != 0) {
      const auto pivot = static_cast<std::uint32_t>(64 * word + std::countr_zero(waiting_pivots_[word]));
      waiting_pivots_[word] &= waiting_pivots_[word] - 1;
      const std::uint32_t eliminated = pivots_[pivot].column;
      const double factor = values_[eliminated] * reciprocals_[pivot];
      values_[eliminated] = sizes_[eliminated] = 0;
      lower_.entries.push_back({pivot, factor});
      for (const auto& [column, value] : upper_[pivot]) add_to_row(column, -factor * value);
      work_ += upper_[pivot].size();
    }
  }
}

bool SparseFactors::take_pivot(std::uint32_t row) {
  constexpr double cancelled = 0x1p-48;
  std::uint32_t best = no_pivot;
  double best_merit = 0;
  for (const std::uint32_t column : free_columns_) {
    const double size = std::abs(values_[column]);
    // A full column would fill every later row.
    const double merit = size / column_counts_[column];
    if (merit > best_merit && size > cancelled * sizes_[column] && std::isfinite(1 / size)) {
      best = column;
      best_merit = merit;
    }
  }
  if (best != no_pivot) {
    pivot_of_column_[best] = static_cast<std::uint32_t>(pivots_.size());
    pivots_.push_back({row, best});
    reciprocals_.push_back(1 / values_[best]);
    for (const std::uint32_t column : free_columns_) {
      if (column != best) upper_.entries.push_back({column, values_[column]});
    }
    upper_.end_row();
  }
  for (const std::uint32_t column : free_columns_) values_[column] = sizes_[column] = 0;
  free_columns_.clear();
  return best != no_pivot;
}

void SparseFactors::index_upper_by_pivot() {
  std::uint32_t kept = 0;
  std::uint32_t next = 0;
  for (std::size_t row = 0; row < upper_.size(); ++row) {
    for (; next < upper_.starts[row + 1]; ++next) {
      const auto [column, value] = upper_.entries[next];
      if (pivot_of_column_[column] != no_pivot) upper_.entries[kept++] = {pivot_of_column_[column], value};
    }
    upper_.starts[row + 1] = kept;
  }
  upper_.entries.resize(kept);
}

void SparseFactors::factor(const SparseRows& matrix, std::size_t column_count, const StopRequest& stop) {
  pivots_.clear();
  reciprocals_.clear();
  for (SparseRows* part : {&lower_, &upper_, &lower_columns_, &upper_columns_}) part->clear();
  values_.assign(column_count, 0);
  sizes_.assign(column_count, 0);
  waiting_pivots_.assign(column_count / 64 + 1, 0);
  pivot_of_column_.assign(column_count, no_pivot);
  constexpr double short_column = 8;
  column_counts_.assign(column_count, short_column);
  for (const SparseRows::Entry& item : matrix.entries) ++column_counts_[item.column];

  for (std::uint32_t row = 0; row < matrix.size() && pivots_.size() < column_count; ++row) {
    if (row % 32 == 31 && stop && stop()) return pivots_.clear();
    eliminate(matrix[row]);
    if (take_pivot(row)) {
      lower_.end_row();
    } else {
      lower_.entries.resize(lower_.starts.back());
    }
  }
  index_upper_by_pivot();
}

void SparseFactors::solve(std::span<double> x) const {
  for (std::size_t k = 0; k < pivots_.size(); ++k) {
    for (const auto& [column, value] : lower_[k]) x[k] -= value * x[column];
  }
  for (std::size_t k = pivots_.size(); k-- > 0;) {
    for (const auto& [column, value] : upper_[k]) x[k] -= value * x[column];
    x[k] *= reciprocals_[k];
  }
}

const Strip* SparseFactors::inverse_rows(std::size_t first) {
  const std::size_t size = pivots_.size();
  if (lower_columns_.size() != size) {
    lower_columns_.assign_transposed(lower_, size);
    upper_columns_.assign_transposed(upper_, size);
  }
  inverse_.assign(size, Strip{});
  for (std::size_t k = first; k < std::min(first + Strip::size, size); ++k) inverse_[k].lanes[k - first] = 1;
  substitute_strips(upper_columns_, reciprocals_, true, inverse_.data());
  substitute_strips(lower_columns_, {}, false, inverse_.data());
  work_ += 3 * size + lower_.entries.size() + upper_.entries.size();
  return inverse_.data();
}

}  // namespace enclose
