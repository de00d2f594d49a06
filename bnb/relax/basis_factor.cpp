#include "bnb/relax/basis_factor.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace enclose::relax {
namespace {

constexpr double least_pivot = 1e-10;
constexpr double negligible = 1e-15;

void subtract(std::span<const Entry<double>> row, double factor, double* v) {
  for (const auto& [index, value] : row) v[index] -= factor * value;
}

}  // namespace

void BasisFactor::factor(const SparseRows<double>& rows, std::span<const Index> binding,
                         std::span<const std::uint8_t> basic) {
  const std::size_t size = basic.size();
  lower_.clear();
  upper_.clear();
  updates_.clear();
  pivots_.clear();
  update_pivots_.clear();
  step_rows_.clear();
  step_of_.assign(size, none);
  counts_.assign(size, 0);
  row_xor_.assign(size, 0);
  row_done_.assign(rows.size(), 0);
  dense_.resize(size);
  is_touched_.resize(size);
  pending_steps_.resize(size / 64 + 1);

  order_.clear();
  for (const Index row : binding) {
    std::uint64_t length = 0;
    for (const auto& entry : rows[row]) {
      if (basic[entry.index] == 0) continue;
      ++counts_[entry.index];
      row_xor_[entry.index] ^= row;
      ++length;
    }
    order_.push_back(length << 32 | row);
    operations_ += 6 * rows[row].size() + 40;
  }
  operations_ += 2 * size;
  take_singletons(rows, basic);
  // Short rows first: an envelope row then removes its own column from the long rows, with little fill.
  std::erase_if(order_, [&](std::uint64_t key) { return row_done_[static_cast<Index>(key)] != 0; });
  std::ranges::sort(order_);
  for (const std::uint64_t key : order_) eliminate(rows, static_cast<Index>(key), basic);
}

void BasisFactor::take_singletons(const SparseRows<double>& rows, std::span<const std::uint8_t> basic) {
  singletons_.clear();
  for (Index column = 0; column < basic.size(); ++column) {
    if (counts_[column] == 1) singletons_.push_back(column);
  }
  while (!singletons_.empty()) {
    const Index column = singletons_.back();
    singletons_.pop_back();
    if (counts_[column] != 1) continue;
    const Index row = row_xor_[column];
    const double pivot = std::ranges::find(rows[row], column, &Entry<double>::index)->value;
    if (std::abs(pivot) < 1e-6) continue;
    for (const auto& [index, value] : rows[row]) {
      if (basic[index] == 0) {
        lower_.push(index, value);
        continue;
      }
      row_xor_[index] ^= row;
      if (--counts_[index] == 1) singletons_.push_back(index);
      if (index != column) upper_.push(index, value);
    }
    close_step(row, column, pivot);
  }
}

inline void BasisFactor::accumulate(Index column, double value) {
  dense_[column] += value;
  if (const Index step = step_of_[column]; step != none) {
    pending_steps_[step / 64] |= std::uint64_t{1} << (step % 64);
  } else if (is_touched_[column] == 0) {
    is_touched_[column] = 1;
    touched_.push_back(column);
  }
}

void BasisFactor::eliminate(const SparseRows<double>& rows, Index row, std::span<const std::uint8_t> basic) {
  touched_.clear();
  for (const auto& [index, value] : rows[row]) {
    if (basic[index] == 0) {
      lower_.push(index, value);
    } else {
      --counts_[index];
      accumulate(index, value);
    }
  }
  for (std::size_t word = 0; word * 64 < pivots_.size(); ++word) {
    for (std::uint64_t& pending = pending_steps_[word]; pending != 0;) {
      const auto step = static_cast<Index>(word * 64 + std::countr_zero(pending));
      pending &= pending - 1;
      const auto [position, inverse] = pivots_[step];
      const double factor = std::exchange(dense_[position], 0) * inverse;
      if (std::abs(factor) < negligible) continue;
      lower_.push(position, factor);
      for (const auto& [index, value] : upper_[step]) accumulate(index, -factor * value);
      operations_ += 2 * upper_[step].size() + 8;
    }
  }
  if (const Index column = choose_pivot(); column == none) {
    lower_.abandon();
  } else {
    for (const Index index : touched_) {
      if (index != column && std::abs(dense_[index]) > negligible) upper_.push(index, dense_[index]);
    }
    close_step(row, column, dense_[column]);
  }
  for (const Index index : touched_) {
    dense_[index] = 0;
    is_touched_[index] = 0;
  }
}

Index BasisFactor::choose_pivot() const {
  double largest = 0;
  for (const Index index : touched_) largest = std::max(largest, std::abs(dense_[index]));
  const double threshold = std::max(0.05 * largest, least_pivot);
  Index best = none;
  for (const Index index : touched_) {
    if (!(std::abs(dense_[index]) >= threshold)) continue;
    if (best == none || counts_[index] < counts_[best] ||
        (counts_[index] == counts_[best] && std::abs(dense_[index]) > std::abs(dense_[best]))) {
      best = index;
    }
  }
  return best;
}

void BasisFactor::close_step(Index row, Index column, double pivot) {
  step_of_[column] = static_cast<Index>(pivots_.size());
  pivots_.push_back({column, 1 / pivot});
  step_rows_.push_back(row);
  row_done_[row] = 1;
  lower_.close();
  upper_.close();
}

void BasisFactor::solve(std::span<double> v) {
  for (Index k = updates_.size(); k-- > 0;) {
    const auto [position, inverse] = update_pivots_[k];
    v[position] = (v[position] - dot(updates_[k], v.data())) * inverse;
  }
  for (Index step = 0; step < lower_.size(); ++step) v[pivots_[step].position] -= dot(lower_[step], v.data());
  for (Index step = upper_.size(); step-- > 0;) {
    const auto [position, inverse] = pivots_[step];
    v[position] = (v[position] - dot(upper_[step], v.data())) * inverse;
  }
  operations_ += updates_.entry_count() + lower_.entry_count() + upper_.entry_count() + 6 * pivots_.size();
}

void BasisFactor::solve_transposed(std::span<double> v) {
  const auto apply = [&](const SparseRows<double>& rows, Index k, Index position, double inverse) {
    if (v[position] == 0) return;
    v[position] = std::abs(v[position]) < negligible ? 0 : v[position] * inverse;
    subtract(rows[k], v[position], v.data());
    operations_ += rows[k].size() + 4;
  };
  for (Index step = 0; step < upper_.size(); ++step) apply(upper_, step, pivots_[step].position, pivots_[step].inverse);
  for (Index step = lower_.size(); step-- > 0;) apply(lower_, step, pivots_[step].position, 1);
  for (Index k = 0; k < updates_.size(); ++k) apply(updates_, k, update_pivots_[k].position, update_pivots_[k].inverse);
  operations_ += 2 * pivots_.size();
}

void BasisFactor::replace(Index position, std::span<const double> transformed) {
  for (Index index = 0; index < transformed.size(); ++index) {
    if (std::abs(transformed[index]) > negligible && index != position) updates_.push(index, transformed[index]);
  }
  updates_.close();
  update_pivots_.push_back({position, 1 / transformed[position]});
  operations_ += transformed.size();
}

bool BasisFactor::is_stale() const {
  const std::size_t size = lower_.entry_count() + upper_.entry_count() + step_of_.size();
  return updates_.size() >= 60 || (updates_.size() >= 12 && updates_.entry_count() > 3 * size);
}

}  // namespace enclose::relax
