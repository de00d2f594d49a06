#pragma once

#include <span>
#include <vector>

#include "local/convex_quadratic.hpp"

namespace enclose {

/// q(t) = constant + gradient . t + t' matrix t / 2, with coefficients known to lie in intervals.
struct QuadraticModel {
  [[nodiscard]] std::size_t size() const { return gradient.size(); }
  /// Requires: row >= column.
  [[nodiscard]] Interval& at(std::size_t row, std::size_t column) { return matrix[row * size() + column]; }
  [[nodiscard]] Interval at(std::size_t row, std::size_t column) const { return matrix[row * size() + column]; }

  /// Adds weight * (row . t - end).
  void add_linear(double weight, std::span<const double> row, double end);
  /// Adds weight * ((row . t - middle)^2 - radius^2).
  void add_penalty(double weight, std::span<const double> row, double middle, double radius);
  /// Makes the matrix thin, at the price of a lower diagonal: q only falls. False if a coefficient is not finite.
  [[nodiscard]] bool make_thin();

  Interval constant;
  Box gradient;
  Box matrix;  ///< dense; only the lower triangle is used
};

/// Proves bounds for a quadratic from an approximate factor and minimizer. Requires a live RoundUpward.
/// For any L and y, q(t) = |L't - y|^2 / 2 + a remainder, which is bounded from below by a sum over the coordinates.
class QuadraticCertificate {
 public:
  /// A lower bound of q on `box`. The solver's factor and point only make it sharp.
  [[nodiscard]] double lower_bound(const QuadraticModel& model, const ConvexQuadratic& solver,
                                   std::span<const Interval> box);
  /// After `lower_bound` with the same solver and box: keeps the points where q is at most `ceiling`.
  void contract(const ConvexQuadratic& solver, double ceiling, Box& box);

 private:
  void contract_by_ellipsoid(const ConvexQuadratic& solver, double radius, Box& box);

  std::vector<double> image_;  // y
  Box linear_;                 // of the remainder
  std::vector<double> diagonal_;
  std::vector<double> least_;  // of each coordinate's part of the remainder
  std::vector<double> direction_;
  double bound_ = 0;
};

}  // namespace enclose
