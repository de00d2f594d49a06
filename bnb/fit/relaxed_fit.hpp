#pragma once

#include "bnb/fit/linearized_rows.hpp"
#include "local/convex_quadratic.hpp"

namespace enclose::fit {

/// Minimizes the sum of n^2 / s over the linearized rows, each of which may use its radius to come nearer to zero,
/// by Gauss-Newton steps within bounds. It only proposes.
///
/// Its coordinates are the a_k, the constant 1 among them, and then the steps d.
class RelaxedFit {
 public:
  explicit RelaxedFit(const LinearizedRows& rows);

  /// Moves the last point into the box, with no steps if `is_new_centre`.
  void start(const Box& coordinates, bool is_new_centre);
  /// Takes one step, given the sum of 2 y n - y^2 s for the present multipliers y. False if that gains nothing.
  [[nodiscard]] bool improve(const RowSum& dual, const Box& coordinates);

  [[nodiscard]] std::span<const double> point() const { return point_; }
  [[nodiscard]] double value() const { return value_; }

  // For each row, at the point.
  [[nodiscard]] std::span<const Strip> multipliers() const { return multipliers_; }
  [[nodiscard]] std::span<const Strip> numerators() const { return numerators_; }
  [[nodiscard]] std::span<const Strip> radii() const { return radii_; }
  [[nodiscard]] std::span<const Strip> squares() const { return squares_; }

  /// Prepares `estimator` for rows whose errors have the inverse sizes `scales`, and for a point in the box.
  [[nodiscard]] bool weigh(std::span<const Strip> scales, const Box& coordinates);
  /// Weights of the rows whose sum depends on one coordinate and hardly on the others, up to a factor.
  void estimator(std::size_t coordinate, std::span<Strip> weights);

  [[nodiscard]] std::uint64_t work() const { return work_ + solver_.operations() / 6; }

 private:
  void evaluate();
  void evaluate(const AffineRows& rows, std::span<Strip> values, std::span<Strip> radii);
  void add_slopes(const AffineRows& rows, double sign, std::span<const Strip> scales);
  void add_radii(const AffineRows& rows, std::span<const Strip> scales);
  void differentiate(std::span<const Strip> scales, bool with_radii);
  [[nodiscard]] bool factor(std::span<const double> prior);
  void take_gradient(const RowSum& dual);

  const LinearizedRows* rows_;
  std::size_t terms_;
  std::vector<double> point_;
  double value_ = 0;
  RowVector numerators_, radii_, squares_, multipliers_;
  RowVector scales_, first_scratch_, second_scratch_;
  RowVectors jacobian_;

  ConvexQuadratic solver_;
  std::vector<double> lengths_;  // of the Jacobian's columns; the solver works with columns of length one
  std::vector<double> matrix_, shift_, prior_, gradient_, weights_, origin_;
  Box moves_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::fit
