#include <utility>

#include "local/factorizations.hpp"
#include "local/methods.hpp"

namespace enclose::local {
namespace {

/// Damping follows Deuflhard's natural monotonicity test: a step is good if the next correction, computed with the
/// same Jacobian, is smaller. Unlike the size of the residual, that does not depend on how the equations are scaled.
class Newton {
 public:
  Newton(Run& run, Point& point, NewtonKind kind) : run_(run), point_(point), kind_(kind), units_(run.size()) {
    for (std::size_t i = 0; i < run.rows(); ++i) {
      if (run.is_equality(i)) equations_.push_back(i);
    }
    for (std::size_t j = 0; j < run.size(); ++j) {
      least_units_.push_back(point.x[j] != 0 ? 1e-3 * std::abs(point.x[j]) : 1e-3 * run.scale(j, 0));
    }
  }

  Outcome solve(int most_iterations) {
    if (kind_ == NewtonKind::interior) move_inside();
    bool stale = true;
    for (int left = most_iterations; left > 0 && run_.may_continue(); --left) {
      if (stale && !factor()) break;
      const double size = correction_at(point_, step_);
      if (!std::isfinite(size)) break;
      const bool moved = size > 0 && search(size);
      if (moved) run_.report(point_, length_ * largest_magnitude(step_));
      if (!moved && updates_.empty()) break;
      if (moved && is_settled(size)) {
        run_.differentiate(point_);
        if (run_.is_feasible(point_, tolerance)) return {true};
      }
      stale = !moved || kind_ != NewtonKind::broyden || !update(size);
    }
    run_.differentiate(point_);
    return {run_.is_feasible(point_, tolerance)};
  }

 private:
  static constexpr double tolerance = 1e-11;

  /// The inverse Jacobian is multiplied from the left by I + left * right'.
  struct Update {
    std::vector<double> left, right;
  };

  void move_inside() {
    trial_.x = point_.x;
    for (std::size_t j = 0; j < run_.size(); ++j) {
      const double inset = 1e-6 * run_.scale(j, point_.x[j]);
      if (point_.x[j] == run_.lower(j)) trial_.x[j] += inset;
      if (point_.x[j] == run_.upper(j)) trial_.x[j] -= inset;
    }
    if (run_.evaluate(trial_)) std::swap(point_, trial_);
  }

  /// Factors the Jacobian with equilibrated rows. A singular one gets a small diagonal.
  bool factor() {
    run_.differentiate(point_);
    updates_.clear();
    for (std::size_t j = 0; j < run_.size(); ++j) units_[j] = std::max(std::abs(point_.x[j]), least_units_[j]);
    for (const double diagonal : {0.0, 1e-6}) {
      matrix_.reset(run_.size());
      row_norms_.clear();
      for (const std::size_t i : equations_) add_row(i, diagonal);
      const bool regular = lu_.factor(matrix_);
      run_.add_work(lu_.factor_work());
      if (regular) return true;
    }
    return false;
  }

  void add_row(std::size_t i, double diagonal) {
    const std::size_t place = row_norms_.size();
    double norm = 0;
    for (const auto& [j, slope] : run_.jacobian().row(i)) norm = std::max(norm, std::abs(slope) * units_[j]);
    if (norm == 0) norm = 1;
    for (const auto& [j, slope] : run_.jacobian().row(i)) {
      matrix_.add(j, slope * units_[j] / norm + (j == place ? std::exchange(diagonal, 0.0) : 0.0));
    }
    if (diagonal != 0) matrix_.add(place, diagonal);
    matrix_.end_row();
    row_norms_.push_back(norm);
  }

  /// The Newton correction for the residuals at `point`; returns its norm in the variables' units.
  double correction_at(const Point& point, std::vector<double>& correction) {
    correction.resize(run_.size());
    for (std::size_t k = 0; k < equations_.size(); ++k) {
      correction[k] = -run_.excess(equations_[k], point.bodies[equations_[k]]) / row_norms_[k];
    }
    lu_.solve(correction);
    for (std::size_t j = 0; j < run_.size(); ++j) correction[j] *= units_[j];
    for (const Update& update : updates_) add_multiple(dot(update.right, correction), update.left, correction);
    run_.add_work(lu_.solve_work() + run_.size() * (2 + updates_.size()));
    double total = 0;
    for (std::size_t j = 0; j < run_.size(); ++j) total += (correction[j] / units_[j]) * (correction[j] / units_[j]);
    return std::sqrt(total);
  }

  bool evaluate_trial() {
    if (kind_ != NewtonKind::interior) return run_.evaluate_step(point_, length_, step_, trial_);
    constexpr double kept = 0.01;
    trial_.x.resize(run_.size());
    for (std::size_t j = 0; j < run_.size(); ++j) {
      const double x = point_.x[j];
      const double next = std::clamp(x + length_ * step_[j], x + (1 - kept) * (run_.lower(j) - x),
                                     x + (1 - kept) * (run_.upper(j) - x));
      trial_.x[j] = run_.lower(j) < next && next < run_.upper(j) ? next : x;
    }
    return run_.evaluate(trial_);
  }

  bool search(double size) {
    constexpr double shortest = 1e-8;
    constexpr double rounding_level = 1e-13;
    length_ = kind_ == NewtonKind::fast ? 1 : std::min(1.0, 10 * length_);
    while (length_ * std::max(size, 1.0) >= shortest) {
      next_size_ = evaluate_trial() ? correction_at(trial_, next_step_) : infinity;
      if (trial_.x == point_.x) return false;
      const bool shrinks = next_size_ < (1 - 0.01 * length_) * size;
      if (shrinks || (kind_ == NewtonKind::fast && next_size_ < infinity)) {
        std::swap(point_, trial_);
        return true;
      }
      if (!updates_.empty() || size < rounding_level) return false;
      // The next correction is about (1 - length) * size + curvature * length^2.
      const double best = 0.5 * length_ * size / (next_size_ - (1 - length_) * size);
      length_ *= next_size_ < infinity ? std::clamp(best, 0.1, 0.5) : 0.4;
    }
    return false;
  }

  /// Whether what is left after the last step is rounding error.
  [[nodiscard]] bool is_settled(double size) const {
    return next_size_ <= 2 * epsilon || (size < 1e-12 && next_size_ > 0.1 * size) || size < 1e-14;
  }

  /// Broyden's good update for the step from trial_ to point_; false if a new Jacobian is the better choice.
  bool update(double size) {
    constexpr std::size_t most_updates = 30;
    if (length_ < 1 || next_size_ > 0.7 * size || updates_.size() == most_updates) return false;
    Update update{std::vector<double>(run_.size()), std::vector<double>(run_.size())};
    double divisor = 0;
    for (std::size_t j = 0; j < run_.size(); ++j) {
      const double moved = point_.x[j] - trial_.x[j];
      const double mapped = step_[j] - next_step_[j];
      update.left[j] = moved - mapped;
      update.right[j] = moved / (units_[j] * units_[j]);
      divisor += update.right[j] * mapped;
    }
    if (!(std::abs(divisor) > 0.01 * size * size)) return false;
    for (double& entry : update.left) entry /= divisor;
    updates_.push_back(std::move(update));
    return true;
  }

  Run& run_;
  Point& point_;
  NewtonKind kind_;
  Point trial_;
  std::vector<std::size_t> equations_;
  std::vector<double> units_, least_units_, row_norms_, step_, next_step_;
  SparseMatrix matrix_;
  Lu lu_;
  std::vector<Update> updates_;
  double length_ = 1;
  double next_size_ = 0;
};

}  // namespace

Outcome newton(Run& run, Point& point, NewtonKind kind, int most_iterations) {
  return Newton(run, point, kind).solve(most_iterations);
}

}  // namespace enclose::local
