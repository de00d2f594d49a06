#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace enclose::relax {

using Index = std::uint32_t;
inline constexpr Index none = std::numeric_limits<Index>::max();

template <class T>
struct Entry {
  Index index;
  T value;
};

/// Sparse rows, stored one after another and written once.
template <class T>
class SparseRows {
 public:
  void clear() {
    entries_.clear();
    starts_.resize(1);
  }
  /// Appends to the row that the next `close` ends.
  void push(Index index, T value) { entries_.push_back({index, value}); }
  void close() { starts_.push_back(static_cast<Index>(entries_.size())); }
  /// Forgets what was pushed since the last `close`.
  void abandon() { entries_.resize(starts_.back()); }

  [[nodiscard]] Index size() const { return static_cast<Index>(starts_.size() - 1); }
  [[nodiscard]] std::size_t entry_count() const { return entries_.size(); }
  [[nodiscard]] std::span<const Entry<T>> operator[](Index row) const {
    return {entries_.data() + starts_[row], entries_.data() + starts_[row + 1]};
  }
  [[nodiscard]] std::span<Entry<T>> open_row() {
    return {entries_.data() + starts_.back(), entries_.data() + entries_.size()};
  }

 private:
  std::vector<Entry<T>> entries_;
  std::vector<Index> starts_{0};
};

[[nodiscard]] inline double dot(std::span<const Entry<double>> row, const double* x) {
  double total = 0;
  for (const auto& [index, value] : row) total += value * x[index];
  return total;
}

}  // namespace enclose::relax
