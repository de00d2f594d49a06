#pragma once

#include <span>
#include <vector>

#include "bnb/contract/propagator.hpp"
#include "bnb/contract/quadratic_model.hpp"
#include "model/expansion.hpp"

namespace enclose {

/// Bounds the objective on a box by a quadratic below the Lagrangian, minimized over the linearized constraints.
/// The error is of third order in the box's width, so no cluster of boxes forms around a minimizer, and a convex
/// quadratic program is solved outright. Requires a live RoundUpward; the problem and the pattern must outlive it.
class SecondOrderBound {
 public:
  SecondOrderBound(const Problem& problem, const HessianPattern& pattern);

  /// A lower bound of the objective at the propagator's points, infinite if there are none. Narrows their variables;
  /// the caller then propagates. `centre` lies in the propagator's box. `multipliers`, one for each constraint, are
  /// a first estimate, and are replaced by a better one.
  [[nodiscard]] double bound(Propagator& propagator, std::span<const double> centre, std::vector<double>& multipliers);

  /// A guess at the minimizer in the last box; empty if there is none.
  [[nodiscard]] std::span<const double> proposal() const { return proposal_; }
  /// For each variable, its share of what the last bound lost; empty if there was no bound.
  [[nodiscard]] std::span<const double> scores() const { return scores_; }
  [[nodiscard]] std::uint64_t work() const { return work_ + solver_.operations() / 4; }

 private:
  /// A constraint linearized at the centre, with coefficients of length about one.
  struct Row {
    std::size_t constraint;
    bool is_linear;
    double scale;       // coefficients . t = scale * (body - value - remainder)
    Interval value;     // of the body at the centre
    Interval error;     // holds the remainder
    Interval allowed;   // holds coefficients . t at every feasible point
    double multiplier;  // of the body
  };

  void choose_coordinates(std::span<const Interval> box, std::span<const double> centre);
  void linearize(const Propagator& propagator, std::span<const double> multipliers);
  [[nodiscard]] std::span<const double> coefficients(std::size_t row) const {
    return {coefficients_.data() + row * free_.size(), free_.size()};
  }
  [[nodiscard]] bool build_lagrangian(const Propagator& propagator);
  void penalize(const Propagator& propagator, double size, bool use_inequalities);
  [[nodiscard]] bool convexify(const Propagator& propagator, bool use_multipliers);
  [[nodiscard]] bool shift_until_convex(double size);
  void estimate_multipliers();
  [[nodiscard]] double certify(Propagator& propagator, std::span<const double> centre);
  void score();

  const Problem* problem_;
  const HessianPattern* pattern_;
  Expansion expansion_;
  std::vector<bool> is_nonlinear_;
  std::vector<bool> is_linear_constraint_;

  // The coordinates t: variable free_[k] is its centre + scales_[k] * t_k.
  std::vector<std::size_t> free_;
  std::vector<std::size_t> coordinate_of_;
  std::vector<double> scales_;
  Box steps_;

  std::vector<Row> rows_;
  std::vector<double> coefficients_;
  std::vector<double> bound_multipliers_;
  QuadraticModel model_;
  std::vector<double> uncertainty_;
  std::vector<double> matrix_;
  std::vector<double> free_shift_;
  std::vector<double> shift_;
  double paid_shift_ = 0;
  std::vector<double> gradient_;
  std::vector<ConvexQuadratic::Row> solver_rows_;
  ConvexQuadratic solver_;
  QuadraticCertificate certificate_;
  Box weights_;
  Box entries_;
  std::vector<double> proposal_;
  std::vector<double> scores_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose
