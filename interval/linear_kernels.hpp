#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

// The inner loops of linear algebra, in vector instructions. Each operation rounds in the current mode.

namespace enclose {

/// A sparse matrix, row by row.
struct SparseRows {
  struct Entry {
    std::uint32_t column;
    double value;
  };

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const Entry> operator[](std::size_t row) const {
    return {entries.data() + starts[row], entries.data() + starts[row + 1]};
  }
  void clear() {
    entries.clear();
    starts.resize(1);
  }
  /// Makes a row of the entries added since the last one.
  void end_row() { starts.push_back(static_cast<std::uint32_t>(entries.size())); }
  void assign_transposed(const SparseRows& matrix, std::size_t column_count);

  std::vector<Entry> entries;
  std::vector<std::uint32_t> starts{0};
};

/// Sixteen neighbours in a dense row, or the same entry of sixteen vectors.
struct alignas(64) Strip {
  static constexpr std::size_t size = 16;
  std::array<double, size> lanes{};
};

[[nodiscard]] constexpr std::size_t strips_for(std::size_t count) { return (count + Strip::size - 1) / Strip::size; }
[[nodiscard]] inline double& entry(Strip* row, std::size_t k) { return row[k / Strip::size].lanes[k % Strip::size]; }
[[nodiscard]] inline double entry(const Strip* row, std::size_t k) {
  return row[k / Strip::size].lanes[k % Strip::size];
}

/// For each k in turn, upward or downward, x[k] = (x[k] - the product of row k with x) * scales[k], where a result
/// below 1e-100 in size becomes zero. Without scales, each is 1.
void substitute_strips(const SparseRows& rows, std::span<const double> scales, bool upward, Strip* x);

/// product[k] = the product of row k with x.
void multiply_strips(const SparseRows& rows, const Strip* x, Strip* product);

/// The sum of x[k] * weights[k], and that of |x[k]| * weights[k].
[[nodiscard]] Strip weighted_sum(const Strip* x, std::span<const double> weights);
[[nodiscard]] Strip weighted_size(const Strip* x, std::span<const double> weights);

/// For a dense matrix with rows of `length` strips: sum = the sum of weights[i] * row i.
void combine_rows(const Strip* matrix, std::size_t length, std::span<const double> weights, Strip* sum);

/// The sum of the sizes of a row's entries.
[[nodiscard]] double row_size(const Strip* row, std::size_t length);

/// Adds factors[i] * `step` to each row i, and then sets products[i] to its product with x and squares[i] to that with
/// itself.
void update_rows(Strip* matrix, std::size_t length, std::span<const double> factors, const Strip* step, const Strip* x,
                 double* products, double* squares);

}  // namespace enclose
