#pragma once

#include <optional>

#include "bnb/fit/linearized_rows.hpp"
#include "local/convex_quadratic.hpp"

namespace enclose::fit {

/// Minimizes the sum of n^2 / s over the linearized rows, each of which may use its radius to come nearer to zero,
/// by Gauss-Newton steps within bounds. It only proposes.
///
/// Its coordinates are the a_k, the constant 1 among them, and then the steps d.
class RelaxedFit {
 public:
  /// If `unties`, each term has its own copy of a step. That relaxes more, but leaves a convex problem in each orthant
  /// of the a_k, whose multipliers prove its value however wide their ranges are.
  RelaxedFit(const LinearizedRows& rows, bool unties);

  /// Moves the point of `from`, which has tied steps, into the box; with no steps if `is_new_centre`.
  void start(const Box& coordinates, const RelaxedFit& from, bool is_new_centre);
  /// Takes one step, given the sum of 2 y n - y^2 s for the present multipliers y, or that of 2 y n if `is_flat`.
  /// False if that gains nothing.
  [[nodiscard]] bool improve(const RowSum& dual);
  /// Whether some q is so far from its range that each s is taken at its largest and not from its chord.
  [[nodiscard]] bool is_flat() const { return is_flat_; }

  [[nodiscard]] std::span<const double> point() const { return point_; }
  [[nodiscard]] double value() const { return value_; }

  // For each row, at the point.
  [[nodiscard]] std::span<const Strip> multipliers() const { return multipliers_; }
  [[nodiscard]] std::span<const Strip> numerators() const { return numerators_; }
  [[nodiscard]] std::span<const Strip> radii() const { return radii_; }
  [[nodiscard]] std::span<const Strip> squares() const { return squares_; }

  /// Prepares `estimator` for rows whose errors have the inverse sizes `scales`, and for a point in the box.
  /// Requires: the steps are tied.
  [[nodiscard]] bool weigh(std::span<const Strip> scales, const Box& coordinates);
  /// Weights of the rows whose sum depends on one coordinate and hardly on the others, up to a factor.
  void estimator(std::size_t coordinate, std::span<Strip> weights);

  [[nodiscard]] std::uint64_t work() const { return work_ + solver_.operations() / 6; }

 private:
  /// A step that only one a_k multiplies is moved as their product, in which the rows are linear.
  struct Step {
    std::size_t index;
    std::optional<std::size_t> owner;
  };

  [[nodiscard]] static std::vector<Step> steps_of(const LinearizedRows& rows, bool unties);
  [[nodiscard]] std::size_t coordinate_of(AffineRows::Entry slope) const {
    return coordinates_of_[slope.step * terms_ + slope.term];
  }
  void evaluate();
  void evaluate(const AffineRows& rows, std::span<Strip> values, std::span<Strip> radii);
  void add_slopes(const AffineRows& rows, double sign, std::span<const Strip> scales, bool by_products);
  void differentiate(std::span<const Strip> scales, bool is_for_move);
  [[nodiscard]] bool factor(std::span<const double> prior);
  void choose_signs(const RowSum& dual);
  void take_gradient(const RowSum& dual);
  void limit_moves();
  void move(double share);

  const LinearizedRows* rows_;
  std::size_t terms_;
  std::vector<Step> steps_;
  std::vector<std::size_t> coordinates_of_;
  std::vector<double> point_;
  Box box_;
  std::vector<double> signs_;  // of the a_k in the next move
  bool is_flat_ = false;
  double value_ = 0;
  RowVector numerators_, radii_, squares_, multipliers_;
  RowVector scales_, first_scratch_, second_scratch_;
  RowVectors jacobian_;

  ConvexQuadratic solver_;
  std::vector<double> lengths_;  // of the Jacobian's columns; the solver works with columns of length one
  std::vector<double> matrix_, shift_, prior_, gradient_, weights_, origin_;
  Box moves_;
  std::vector<double> cone_coefficients_;
  std::vector<ConvexQuadratic::Row> cones_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::fit
