#include "local/lbfgs.hpp"
#include "local/methods.hpp"

namespace enclose::local {
namespace {

/// Minimizes f + the sum of (penalty / 2) * excess(body + multiplier / penalty)^2 within the bounds, then moves the
/// multipliers. With constraints an iteration is one such minimization, and without, ten steps of it.
class AugmentedLagrangian {
 public:
  AugmentedLagrangian(Run& run, Point& point) : run_(run), point_(point), multipliers_(run.rows()) {
    for (std::size_t j = 0; j < run.size(); ++j) units_.push_back(run.scale(j, point.x[j]));
  }

  Outcome solve() {
    choose_penalties();
    if (run_.rows() == 0) return {descend()};
    constexpr int most_steps = 500;
    constexpr int most_raises = 14;
    double tolerance = 1e-2;
    double last_miss = infinity;
    for (int raises = 0; raises <= most_raises && run_.may_continue();) {
      idle_steps_ = 0;
      const bool stationary = iterate(most_steps, tolerance * objective_scale_);
      const double miss = move_multipliers();
      run_.differentiate(point_);
      if (stationary && miss < 1e-10 && tolerance < 1e-9 && run_.is_feasible(point_, 1e-10)) {
        return {true, std::move(multipliers_)};
      }
      if (miss > 0.2 * last_miss && miss > 1e-13) {
        for (double& penalty : penalties_) penalty *= 10;
        memory_.clear();
        ++raises;
      }
      last_miss = miss;
      tolerance = std::max(std::min(0.1 * tolerance, miss), 1e-12);
    }
    return {false, std::move(multipliers_)};
  }

 private:
  bool descend() {
    while (run_.may_continue()) {
      if (iterate(10, 0)) return true;
    }
    return false;
  }

  bool iterate(int most_steps, double tolerance) {
    std::vector<double> moved = point_.x;
    const bool stationary = minimize(most_steps, tolerance);
    add_multiple(-1, point_.x, moved);
    run_.report(point_, largest_magnitude(moved));
    return stationary;
  }

  void choose_penalties() {
    run_.differentiate(point_);
    for (std::size_t j = 0; j < run_.size(); ++j) {
      objective_scale_ = std::max(objective_scale_, std::abs(run_.gradient()[j]) * units_[j]);
    }
    if (objective_scale_ == 0) objective_scale_ = 1;
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      double norm = std::abs(run_.excess(i, point_.bodies[i]));
      for (const auto& [j, slope] : run_.jacobian().row(i)) norm = std::max(norm, std::abs(slope) * units_[j]);
      norms_.push_back(norm > 0 ? norm : 1);
      penalties_.push_back(10 * objective_scale_ / (norms_[i] * norms_[i]));
    }
  }

  [[nodiscard]] double estimate(std::size_t i, const Point& point) const {
    const double above = multipliers_[i] + penalties_[i] * (point.bodies[i] - run_.ceiling(i));
    const double below = multipliers_[i] + penalties_[i] * (point.bodies[i] - run_.floor(i));
    return std::max(above, 0.0) + std::min(below, 0.0);
  }

  /// Returns the largest scaled miss of feasibility or complementarity.
  double move_multipliers() {
    double miss = 0;
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      const double next = estimate(i, point_);
      miss = std::max(miss, std::abs(next - multipliers_[i]) / (penalties_[i] * norms_[i]));
      multipliers_[i] = next;
    }
    return miss;
  }

  [[nodiscard]] double value(const Point& point) const {
    double total = point.objective;
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      const double next = estimate(i, point);
      total += (next - multipliers_[i]) * (next + multipliers_[i]) / (2 * penalties_[i]);
    }
    return total;
  }

  /// With respect to the variables in their units.
  std::vector<double> gradient(const Point& point) {
    run_.differentiate(point);
    std::vector<double> result(run_.gradient().begin(), run_.gradient().end());
    for (std::size_t i = 0; i < run_.rows(); ++i) run_.jacobian().add_row_to(i, estimate(i, point), result);
    for (std::size_t j = 0; j < run_.size(); ++j) result[j] *= units_[j];
    return result;
  }

  [[nodiscard]] double rounding_noise() const {
    double size = std::abs(point_.objective) + epsilon * objective_scale_;
    for (std::size_t j = 0; j < run_.size(); ++j) size += std::abs(run_.gradient()[j] * point_.x[j]);
    return 8 * epsilon * size;
  }

  /// Projected L-BFGS; true once the projected gradient is at most `tolerance` or no step gains any more.
  bool minimize(int most_steps, double tolerance) {
    constexpr int most_idle_steps = 8;
    std::vector<double> slopes = gradient(point_);
    std::vector<bool> held(run_.size());
    for (int left = most_steps; left > 0 && run_.may_continue(); --left) {
      double steepest = 0;
      for (std::size_t j = 0; j < run_.size(); ++j) {
        held[j] = point_.x[j] == (slopes[j] > 0 ? run_.lower(j) : run_.upper(j));
        if (!held[j]) steepest = std::max(steepest, std::abs(slopes[j]));
      }
      if (steepest <= tolerance || idle_steps_ == most_idle_steps) return true;
      const double noise = rounding_noise();
      const double start = value(point_);
      run_.add_work((2 + memory_.size()) * run_.size() * 2);
      if (!search(memory_.direction(slopes, held, 0.1), slopes, start + noise)) {
        if (memory_.is_empty()) return true;
        memory_.clear();
        continue;
      }
      std::vector<double> next = gradient(trial_);
      for (std::size_t j = 0; j < run_.size(); ++j) slopes[j] = next[j] - slopes[j];
      idle_steps_ = start - value(trial_) <= noise ? idle_steps_ + 1 : 0;
      std::swap(point_, trial_);
      memory_.add(moved_, std::move(slopes));
      slopes = std::move(next);
    }
    return false;
  }

  /// Backtracks along the projected direction until the value falls enough below `level`.
  bool search(std::vector<double> direction, std::span<const double> slopes, double level) {
    for (std::size_t j = 0; j < run_.size(); ++j) direction[j] *= units_[j];
    moved_.resize(run_.size());
    double length = 1;
    for (int cuts = 0; cuts < 40; ++cuts) {
      const bool defined = run_.evaluate_step(point_, length, direction, trial_);
      for (std::size_t j = 0; j < run_.size(); ++j) moved_[j] = (trial_.x[j] - point_.x[j]) / units_[j];
      if (largest_magnitude(moved_) == 0) return false;
      const double slope = dot(slopes, moved_);
      const double change = defined ? value(trial_) - level : infinity;
      if (slope < 0 && change <= 1e-4 * slope) return true;
      length *= slope < 0 && change < infinity ? std::clamp(0.5 * slope / (slope - change), 0.1, 0.5) : 0.3;
    }
    return false;
  }

  Run& run_;
  Point& point_;
  Point trial_;
  Lbfgs memory_{12};
  std::vector<double> multipliers_, penalties_, norms_, units_, moved_;
  double objective_scale_ = 0;
  int idle_steps_ = 0;
};

}  // namespace

Outcome augmented_lagrangian(Run& run, Point& point) { return AugmentedLagrangian(run, point).solve(); }

}  // namespace enclose::local
