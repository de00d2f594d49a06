#pragma once

#include "bnb/fit/relaxed_fit.hpp"

namespace enclose::fit {

/// Bounds a sum of squares through its linearized rows, and narrows the box.
/// One serves one thread, under a live RoundUpward.
///
/// For any multipliers y, r^2 >= n^2 / s = 2 y n - y^2 s + (n - y s)^2 / s. The sum of the first two parts is linear in
/// the a_k and in the steps, so its least value L on the box is a bound. Where the sum of squares is at most U, the
/// last parts add up to at most U - L, which confines the variables.
class ResidualBound {
 public:
  explicit ResidualBound(const SeparatedFit& fit);

  /// A lower bound of the sum of squares at the points of `box` where it is at most `ceiling`; infinite if there are
  /// none. Narrows the box towards those points. `denominators`, one for each block, hold q at them.
  [[nodiscard]] double bound(Box& box, double ceiling, std::span<const IntervalLanes> denominators);

  // These speak of the last call, which must have had a finite result.

  /// Narrows each residual, block by block.
  void narrow_residuals(std::span<const IntervalLanes> denominators, std::span<IntervalLanes> residuals) const;
  /// Writes the relaxed minimizer into the fit's variables.
  void propose(std::span<double> point) const;
  [[nodiscard]] LinearizedRows& rows() { return rows_; }
  [[nodiscard]] const RelaxedFit& relaxed() const { return relaxed_; }
  /// The sum of 2 y n - y^2 s for the relaxed minimizer's multipliers.
  [[nodiscard]] const RowSum& dual() const { return dual_; }

  [[nodiscard]] std::uint64_t work() const { return work_ + rows_.work() + relaxed_.work() + untied_.work(); }

 private:
  [[nodiscard]] std::span<const Interval> steps() const { return std::span(coordinates_).subspan(terms_); }
  [[nodiscard]] Interval factor_of_term(const RowSum& sum, std::size_t term, std::span<const Interval> steps) const;
  [[nodiscard]] Interval factor_of_step(const RowSum& sum, std::size_t step) const;
  [[nodiscard]] double least(const RowSum& sum);
  [[nodiscard]] bool narrow(const RowSum& sum, Interval allowed, std::size_t coordinate);
  void enclose_linear();

  [[nodiscard]] double certify(const RelaxedFit& relaxed, RowSum& dual);
  [[nodiscard]] bool refute(RelaxedFit& relaxed, RowSum& dual, double ceiling, bool is_whole_box);
  [[nodiscard]] std::optional<std::size_t> costliest_sign(const RowSum& dual) const;
  [[nodiscard]] bool refute_by_signs(const RowSum& dual, double ceiling, int depth);
  [[nodiscard]] bool refute(double ceiling, bool is_new_centre);
  [[nodiscard]] bool estimate();
  [[nodiscard]] bool contract(double ceiling);

  const SeparatedFit* fit_;
  std::size_t terms_;
  LinearizedRows rows_;
  RelaxedFit relaxed_;
  RelaxedFit untied_;
  std::vector<std::size_t> shared_steps_;  // a few that occur in several terms

  Box coordinates_;  // as in RelaxedFit
  Box before_;
  Box corner_;
  RowSum dual_, untied_dual_, flat_dual_;
  double bound_ = 0;
  double radius_ = 0;      // at least the root of U - L
  RowVector multipliers_;  // that gave `bound_`
  RowVector trial_multipliers_;

  // For each coordinate, a sum of u (n - y s) and how large it can be.
  std::vector<RowSum> estimates_;
  std::vector<double> reaches_;
  RowVector on_n_, on_s_, scales_;
  std::vector<double> sizes_;
  std::uint64_t work_ = 0;
};

}  // namespace enclose::fit
