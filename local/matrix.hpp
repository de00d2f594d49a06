#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace enclose {

/// A dense matrix, stored column by column.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) { reset(rows, columns); }

  /// Makes it a zero matrix of that shape.
  void reset(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    entries_.assign(rows * columns, 0.0);
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] double& operator()(std::size_t row, std::size_t column) { return entries_[column * rows_ + row]; }
  [[nodiscard]] double operator()(std::size_t row, std::size_t column) const { return entries_[column * rows_ + row]; }
  [[nodiscard]] std::span<double> column(std::size_t k) { return {entries_.data() + k * rows_, rows_}; }
  [[nodiscard]] std::span<const double> column(std::size_t k) const { return {entries_.data() + k * rows_, rows_}; }
  [[nodiscard]] double* data() { return entries_.data(); }
  [[nodiscard]] const double* data() const { return entries_.data(); }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> entries_;
};

/// A sparse matrix, built and stored row by row. A column occurs at most once in a row.
class SparseMatrix {
 public:
  struct Entry {
    std::uint32_t column;
    double value;
  };

  /// Leaves no rows.
  void reset(std::size_t columns) {
    columns_ = columns;
    entries_.clear();
    starts_.assign(1, 0);
  }
  void add(std::size_t column, double value) { entries_.push_back({static_cast<std::uint32_t>(column), value}); }
  void end_row() { starts_.push_back(entries_.size()); }

  [[nodiscard]] std::size_t rows() const { return starts_.size() - 1; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t entry_count() const { return entries_.size(); }
  [[nodiscard]] std::span<Entry> row(std::size_t k) {
    return {entries_.data() + starts_[k], starts_[k + 1] - starts_[k]};
  }
  [[nodiscard]] std::span<const Entry> row(std::size_t k) const {
    return {entries_.data() + starts_[k], starts_[k + 1] - starts_[k]};
  }

  [[nodiscard]] double row_times(std::size_t k, std::span<const double> x) const {
    double total = 0;
    for (const Entry& entry : row(k)) total += entry.value * x[entry.column];
    return total;
  }
  /// y += weight * row k.
  void add_row_to(std::size_t k, double weight, std::span<double> y) const {
    for (const Entry& entry : row(k)) y[entry.column] += weight * entry.value;
  }

 private:
  std::size_t columns_ = 0;
  std::vector<Entry> entries_;
  std::vector<std::size_t> starts_{0};
};

[[nodiscard]] inline double dot(std::span<const double> x, std::span<const double> y) {
  double total = 0;
  for (std::size_t k = 0; k < x.size(); ++k) total += x[k] * y[k];
  return total;
}

/// y += weight * x.
inline void add_multiple(double weight, std::span<const double> x, std::span<double> y) {
  for (std::size_t k = 0; k < x.size(); ++k) y[k] += weight * x[k];
}

/// Infinite if an entry is NaN.
[[nodiscard]] inline double largest_magnitude(std::span<const double> x) {
  double largest = 0;
  for (const double entry : x) largest = std::max(largest, std::isnan(entry) ? HUGE_VAL : std::abs(entry));
  return largest;
}

}  // namespace enclose
