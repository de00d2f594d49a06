#pragma once

#include "bnb/fit/lane_expansion.hpp"
#include "bnb/fit/row_vectors.hpp"
#include "bnb/fit/separation.hpp"

namespace enclose::fit {

/// The numerators or the denominators of all rows on a box. In each row, term k lies within radii[k] of
/// its value + the sum of its slopes times d, for the step d of the nonlinear variables from the centre.
/// A radius also covers the rounding errors of a floating-point sum over the rows.
struct AffineRows {
  /// What a vector of `coefficients` is multiplied by: a_term, and d_step if it is a slope.
  struct Entry {
    static constexpr std::size_t no_step = ~std::size_t{0};
    [[nodiscard]] bool is_slope() const { return step != no_step; }

    std::size_t term;
    std::size_t step = no_step;
  };

  /// Term by term, the value and then the slopes. A term that is zero has none.
  std::vector<Entry> entries;
  RowVectors coefficients;
  RowVectors radii;
};

/// A weighted sum over the rows: at each point it lies in the sum of a_k (values[k] + the sum of slope(k, j) d_j).
struct RowSum {
  [[nodiscard]] Interval slope(std::size_t term, std::size_t step) const { return slopes[step * values.size() + term]; }

  Box values;
  Box slopes;
};

/// All rows of a fit on one box, linear in the step of the nonlinear variables, with each q^2 bounded by a line:
/// q^2 <= s = chord_slope * q + chord_offset <= largest_square.
/// One serves one thread, under a live RoundUpward.
class LinearizedRows {
 public:
  explicit LinearizedRows(const SeparatedFit& fit);

  /// `denominator_ranges`, one for each block, hold q at the points of interest.
  void expand(const Box& box, std::span<const IntervalLanes> denominator_ranges);

  /// Encloses the sum of on_n * n + on_s * s. Requires: on_n has passed `restrict`, and on_s is minus the rounded
  /// product of two vectors that have.
  void sum(std::span<const Strip> on_n, std::span<const Strip> on_s, RowSum& result);
  /// Sets the weights of unusable rows to zero, and those whose size could make a sum overflow or underflow.
  void restrict(std::span<Strip> weights) const;

  /// How much `output` of the terms varies in one row as each nonlinear variable alone runs through its side.
  [[nodiscard]] std::span<const double> variations(std::size_t output, std::size_t row, const Box& box);

  [[nodiscard]] const SeparatedFit& fit() const { return *fit_; }
  [[nodiscard]] std::span<const double> centre() const { return centre_; }
  /// For each output of the terms, the rows that were left out because it overflows or has a pole.
  [[nodiscard]] std::span<const std::vector<std::size_t>> lost_rows() const { return lost_rows_; }
  /// Whether some term may have a kink, a jump or a pole in the box.
  [[nodiscard]] bool is_rough() const { return is_rough_; }
  /// The share of the sum of its terms' sizes by which a sum over the rows can be off.
  [[nodiscard]] double rounding() const { return rounding_; }
  [[nodiscard]] std::uint64_t work() const { return work_; }

  AffineRows numerators;
  AffineRows denominators;  ///< without entries if q is 1
  RowVector chord_slope;
  RowVector chord_offset;
  RowVector largest_square;
  RowVector usable;  ///< 1 or 0; the coefficients of an unusable row are zero

 private:
  void expand_term(std::size_t output, std::size_t block, AffineRows& rows, std::size_t first, std::size_t end);
  void expand_terms(std::size_t first_output, std::size_t block, AffineRows& rows);
  void draw_chords(std::size_t block, const IntervalLanes& ranges);
  void clear_unusable(std::size_t block);
  void add_sum(const AffineRows& rows, std::span<const Strip> weights, RowSum& result);

  const SeparatedFit* fit_;
  LaneExpansion expansion_;
  double rounding_;
  bool is_rough_ = false;
  std::vector<double> centre_;
  std::vector<double> reaches_;  // of the steps
  std::vector<std::vector<std::size_t>> lost_rows_;
  std::vector<double> variations_;
  std::vector<double> products_;
  RowVector sizes_;
  RowVector on_q_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::fit
