#pragma once

#include <optional>
#include <vector>

#include "bnb/fit/table.hpp"
#include "model/lane_evaluator.hpp"

namespace enclose::fit {

/// A table compiled for the search, and read-only from then on, so threads share it.
///
/// Wherever the residual is defined it equals n / q, with n = the sum of a_k n_k(t) and q = the sum of a_k q_k(t) for
/// the linear variables a and the nonlinear ones t. The last a_k is the constant 1.
struct SeparatedFit {
  /// The outputs of `residual`.
  enum Output : std::uint8_t { whole, denominator };

  [[nodiscard]] std::size_t term_count() const { return linear.size() + 1; }
  /// The rows go through the lanes in blocks, the last of which is filled up with copies of the last row.
  [[nodiscard]] std::size_t blocks() const { return (rows + lane_count - 1) / lane_count; }
  [[nodiscard]] std::size_t rows_in(std::size_t block) const { return std::min(lane_count, rows - block * lane_count); }
  [[nodiscard]] std::size_t column_count() const { return data.size() / blocks(); }
  [[nodiscard]] Interval entry(std::size_t row, std::size_t column) const {
    return data[row / lane_count * column_count() + column].get(row % lane_count);
  }
  /// Puts a block's columns into an evaluator of one of the two tapes.
  void load(std::size_t block, LaneEvaluator& evaluator) const;

  Tape residual;
  /// Its outputs are the n_k and then, if `has_denominator`, the q_k. Otherwise q is 1.
  Tape terms;
  bool has_denominator = false;
  std::vector<std::size_t> linear;
  std::vector<std::size_t> nonlinear;
  std::vector<IntervalLanes> data;  ///< block by block
  std::size_t rows = 0;
  Interval offset;
};

/// Nothing if the residual has no variable, or too many for dense algebra. Requires a live RoundUpward.
[[nodiscard]] std::optional<SeparatedFit> separate(Table table, std::size_t variable_count);

}  // namespace enclose::fit
