#include "local/factorizations.hpp"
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
    for (int left = most_iterations; left > 0 && !settled && run_.may_continue(); --left) {
      linearize();
      settled = !advance();
      run_.report(point_, largest_magnitude(step_));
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
  }

  /// The step of the variables that are not held which minimizes |values + J step|^2 + damping |norms * step|^2.
  std::vector<double> damped_step(std::span<const double> values) {
    constexpr std::size_t most_dense = 60;
    const std::size_t rows = values.size();
    const std::size_t size = run_.size();
    std::vector<double> step(rows + size);
    for (std::size_t i = 0; i < rows; ++i) step[i] = -values[i];
    if (size <= most_dense) {
      Matrix matrix(rows + size, size);
      for (std::size_t i = 0; i < rows; ++i) {
        for (const auto& [j, slope] : jacobian_.row(i)) matrix(i, j) = held_[j] ? 0 : slope / norms_[j];
      }
      for (std::size_t j = 0; j < size; ++j) matrix(rows + j, j) = std::sqrt(damping_);
      step = solve_least_squares(std::move(matrix), step);
      run_.add_work((rows + size) * size * (size + 6) / dense_operations_per_work);
    } else {
      solve_augmented(step);
    }
    for (std::size_t j = 0; j < size; ++j) step[j] = held_[j] ? 0 : step[j] / norms_[j];
    return step;
  }

  /// The same by [d I, J; J', -d I] for d^2 = damping, which is sparse and no worse conditioned than the QR form.
  void solve_augmented(std::vector<double>& right) {
    const std::size_t rows = values_.size();
    const double diagonal = std::sqrt(damping_);
    std::vector<std::vector<SparseMatrix::Entry>> columns(run_.size());
    SparseMatrix matrix;
    matrix.reset(right.size());
    for (std::uint32_t i = 0; i < rows; ++i) {
      matrix.add(i, diagonal);
      for (const auto& [j, slope] : jacobian_.row(i)) {
        if (held_[j]) continue;
        matrix.add(rows + j, slope / norms_[j]);
        columns[j].push_back({i, slope / norms_[j]});
      }
      matrix.end_row();
    }
    for (std::size_t j = 0; j < columns.size(); ++j) {
      for (const auto& [i, slope] : columns[j]) matrix.add(i, slope);
      matrix.add(rows + j, -diagonal);
      matrix.end_row();
    }
    if (lu_.factor(matrix)) {
      lu_.solve(right);
    } else {
      std::ranges::fill(right, 0.0);
    }
    run_.add_work(lu_.factor_work());
    right.erase(right.begin(), right.begin() + static_cast<std::ptrdiff_t>(rows));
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
  SparseMatrix jacobian_;
  Lu lu_;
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
