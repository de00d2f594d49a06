#pragma once

#include "interval/interval.hpp"
#include "interval/linear_factors.hpp"

namespace enclose {

/// A sparse system of interval equations A t = b, multiplied by an approximate inverse C of a square part of A's
/// middle. The rows of C are made sixteen at a time and never stored, so a banded system of n rows takes O(n) memory
/// and O(n^2) time. Requires a live RoundUpward.
class LinearSystem {
 public:
  /// Of the row of C A t = C b that belongs to one pivot.
  struct Row {
    Interval target;  ///< holds that entry of C b
    double rest;      ///< at least that entry of |I - C A| radii, where I has its ones at the pivots; may be NaN
  };

  void start(std::size_t column_count);
  /// Requires: `value` is bounded.
  void add_entry(std::uint32_t column, Interval value);
  void end_row();

  /// Chooses C, whose columns are the rows of the pivots. Returns the number of pivots.
  std::size_t factor(const StopRequest& stop = {});
  [[nodiscard]] const SparseFactors& factors() const { return factors_; }

  /// One row for each pivot, from a bounded target for each row of A and a radius for each column; none after a stop.
  /// So every solution with |t| <= radii has its pivot's column within target +- rest.
  [[nodiscard]] std::span<const Row> precondition(std::span<const Interval> targets, std::span<const double> radii,
                                                  const StopRequest& stop = {});

  [[nodiscard]] std::uint64_t work() const { return work_ + factors_.work(); }

 private:
  void gather(std::span<const Interval> targets, std::span<const double> radii);
  void bound_strip(std::size_t first, std::span<const double> radii, double underflow);

  std::size_t column_count_ = 0;
  SparseRows middle_;
  std::vector<double> spreads_;  // how far each entry reaches from its middle
  SparseFactors factors_;

  // The pivots' rows.
  SparseRows chosen_, chosen_columns_;
  std::vector<double> slack_, target_middles_, negated_middles_, target_spreads_;

  std::vector<Strip> product_;
  std::vector<Row> rows_;
  std::uint64_t work_ = 0;
};

/// How far `range` reaches from `centre`, rounded up.
[[nodiscard]] inline double radius_about(Interval range, double centre) {
  return std::max(sub_up(range.upper(), centre), sub_up(centre, range.lower()));
}

/// A floating-point sum of `count` products is off by at most this share of the sum of their sizes, in any order and
/// rounding mode, and by `underflow_error` for each product.
[[nodiscard]] inline double summation_error(std::size_t count) { return static_cast<double>(count + 2) * 0x1p-51; }
/// Far more than needed, which keeps the bounds themselves clear of slow subnormal numbers.
inline constexpr double underflow_error = 0x1p-900;

}  // namespace enclose
