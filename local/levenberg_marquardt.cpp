#include "local/damped_least_squares.hpp"
#include "local/methods.hpp"
#include "local/residuals.hpp"

namespace enclose::local {
namespace {

/// Columns are scaled by their largest norm so far, and each step is bent along the curvature of the residuals
/// (geodesic acceleration), which shortens the crawl through narrow valleys.
class LevenbergMarquardt {
 public:
  LevenbergMarquardt(Run& run, Point& point, Residuals& residuals)
      : run_(run), point_(point), residuals_(residuals), norms_(run.size()) {}

  Outcome solve(int most_iterations) {
    residuals_.evaluate(run_, point_, values_);
    bool settled = false;
    int slow_steps = 0;
    for (int left = most_iterations; left > 0 && !settled && run_.may_continue(); --left) {
      linearize();
      const double before = dot(values_, values_);
      settled = !advance();
      run_.report(point_, largest_magnitude(step_));
      // A sum that must reach zero and hardly falls is near another minimum.
      slow_steps = dot(values_, values_) > 0.995 * before ? slow_steps + 1 : 0;
      if (residuals_.are_constraints() && slow_steps == 10) break;
    }
    if (!residuals_.are_constraints()) return {settled};
    run_.differentiate(point_);
    return {run_.is_feasible(point_, 1e-11)};
  }

 private:
  void linearize() {
    residuals_.differentiate(run_, point_, jacobian_);
    std::vector<double> gradient(run_.size());
    std::vector<double> squares(run_.size());
    noise_ = 0;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      jacobian_.add_row_to(i, values_[i], gradient);
      double size = std::abs(values_[i]);
      for (const auto& [j, slope] : jacobian_.row(i)) {
        squares[j] += slope * slope;
        size += std::abs(slope * point_.x[j]);
      }
      noise_ += 4 * epsilon * size * (std::abs(values_[i]) + epsilon * size);
    }
    // The columns of a fit can shrink by many powers of ten for good.
    const double memory = residuals_.are_constraints() ? 1 : 0.7;
    held_.resize(run_.size());
    for (std::size_t j = 0; j < run_.size(); ++j) {
      norms_[j] = std::max(memory * norms_[j], std::sqrt(squares[j]));
      const double x = point_.x[j];
      held_[j] = norms_[j] == 0 || (x == run_.lower(j) && gradient[j] > 0) || (x == run_.upper(j) && gradient[j] < 0);
    }
    scaled_.reset(run_.size());
    for (std::size_t i = 0; i < values_.size(); ++i) {
      for (const auto& [j, slope] : jacobian_.row(i)) {
        if (!held_[j]) scaled_.add(j, slope / norms_[j]);
      }
      scaled_.end_row();
    }
  }

  /// The step of the variables that are not held which minimizes |values + J step|^2 + damping |norms * step|^2.
  std::vector<double> damped_step(std::span<const double> values) {
    std::vector<double> step = solver_.solve(values);
    for (std::size_t j = 0; j < step.size(); ++j) step[j] = held_[j] ? 0 : -step[j] / norms_[j];
    run_.add_work(solver_.take_work());
    return step;
  }

  [[nodiscard]] double scaled_norm(std::span<const double> step) const {
    double total = 0;
    for (std::size_t j = 0; j < step.size(); ++j) total += step[j] * norms_[j] * step[j] * norms_[j];
    return std::sqrt(total);
  }

  /// The decrease of the sum of squares from the point to the end of `step`.
  double decrease_along(std::span<const double> step, Point& trial, std::vector<double>& values) {
    if (!run_.evaluate_step(point_, 1, step, trial)) return -infinity;
    residuals_.evaluate(run_, trial, values);
    double decrease = 0;
    for (std::size_t i = 0; i < values.size(); ++i) decrease += (values_[i] - values[i]) * (values_[i] + values[i]);
    return std::isnan(decrease) ? -infinity : decrease;
  }

  /// Corrects the trial point for the part of its residuals that the linear model missed, and returns the decrease.
  double accelerate(double decrease) {
    std::vector<double> curved(values_.size());
    for (std::size_t i = 0; i < curved.size(); ++i) {
      curved[i] = trial_values_[i] - values_[i] - jacobian_.row_times(i, step_);
    }
    std::vector<double> bent = damped_step(curved);
    if (!(scaled_norm(bent) < 0.4 * scaled_norm(step_))) return decrease;
    add_multiple(1, step_, bent);
    Point other;
    const double better = decrease_along(bent, other, curved);
    if (better <= decrease) return decrease;
    trial_ = std::move(other);
    trial_values_ = std::move(curved);
    return better;
  }

  /// Takes one step; false once no step makes a difference.
  bool advance() {
    constexpr double least_damping = 1e-24;
    constexpr double most_damping = 1e20;
    for (double growth = 2; damping_ < most_damping; damping_ *= growth, growth *= 2) {
      if (!solver_.factor(scaled_, damping_)) continue;
      step_ = damped_step(values_);
      for (std::size_t j = 0; j < run_.size(); ++j) step_[j] = run_.clamped(j, point_.x[j] + step_[j]) - point_.x[j];
      const double size = scaled_norm(step_);
      if (size == 0) return false;
      double predicted = 0;
      for (std::size_t i = 0; i < values_.size(); ++i) {
        const double change = jacobian_.row_times(i, step_);
        predicted -= change * (2 * values_[i] + change);
      }
      double decrease = decrease_along(step_, trial_, trial_values_);
      // Below the noise the sum cannot judge a step, so steps go on for as long as they shrink.
      const bool negligible = std::abs(predicted) <= noise_ && decrease >= -4 * noise_;
      if (negligible && size >= 0.9 * last_size_ && damping_ == least_damping) return false;
      if (!negligible && decrease < 0.75 * predicted && decrease > -infinity) decrease = accelerate(decrease);
      if (!negligible && !(predicted > 0 && decrease > 1e-4 * predicted)) continue;
      if (negligible && ++negligible_steps_ > 12) return false;
      const double quality = 2 * decrease / predicted - 1;
      damping_ *= negligible ? 1e-6 : std::max(quality > 0.98 ? 0.05 : 0.25, 1 - quality * quality * quality);
      damping_ = std::max(damping_, least_damping);
      last_size_ = size;
      std::swap(point_, trial_);
      std::swap(values_, trial_values_);
      return true;
    }
    return false;
  }

  Run& run_;
  Point& point_;
  Residuals& residuals_;
  Point trial_;
  SparseMatrix jacobian_, scaled_;
  DampedLeastSquares solver_;
  std::vector<double> values_, trial_values_, norms_, step_;
  std::vector<bool> held_;
  double damping_ = 1e-2;
  double noise_ = 0;
  double last_size_ = infinity;
  int negligible_steps_ = 0;
};

}  // namespace

Outcome levenberg_marquardt(Run& run, Point& point, Residuals& residuals, int most_iterations) {
  return LevenbergMarquardt(run, point, residuals).solve(most_iterations);
}

}  // namespace enclose::local
