#include "local/factorizations.hpp"
#include "local/lbfgs.hpp"
#include "local/methods.hpp"
#include "local/residuals.hpp"

namespace enclose::local {
namespace {

/// Each constraint becomes body - slack = 0 with a slack within its limits. The unknowns are the variables, then the
/// slacks. One basic unknown for each constraint keeps the equations true while the others move downhill.
class Grg {
 public:
  Grg(Run& run, Point& point) : run_(run), point_(point), size_(run.size() + run.rows()), multipliers_(run.rows()) {
    for (std::size_t k = 0; k < size_; ++k) {
      lower_.push_back(is_slack(k) ? run.floor(k - run.size()) : run.lower(k));
      upper_.push_back(is_slack(k) ? run.ceiling(k - run.size()) : run.upper(k));
    }
  }

  Outcome solve() {
    if (!become_feasible()) return {};
    int idle_steps = 0;
    while (run_.may_continue()) {
      if (!reduce()) break;
      std::vector<bool> held(size_);
      double steepest = 0;
      for (std::size_t k = 0; k < size_; ++k) {
        held[k] = is_basic_[k] || room(k, -reduced_[k]) == 0;
        if (!held[k]) steepest = std::max(steepest, std::abs(reduced_[k]));
      }
      if (steepest <= 1e-11 * objective_scale_ || idle_steps >= 6) return {true, std::move(multipliers_)};
      const double start = point_.objective;
      const std::optional<double> moved = move(direction(held));
      run_.report(point_, moved.value_or(0));
      if (!moved && memory_.is_empty()) return {steepest <= 1e-6 * objective_scale_, std::move(multipliers_)};
      if (!moved) memory_.clear();
      if (moved != 0.0) idle_steps = start - point_.objective <= noise_ ? idle_steps + 1 : 0;
    }
    return {false, std::move(multipliers_)};
  }

 private:
  [[nodiscard]] bool is_slack(std::size_t k) const { return k >= run_.size(); }
  /// How far unknown k can go the way of `sign`, in its unit.
  [[nodiscard]] double room(std::size_t k, double sign) const {
    return (sign > 0 ? upper_[k] - values_[k] : values_[k] - lower_[k]) / units_[k];
  }

  bool become_feasible() {
    run_.differentiate(point_);
    // Each try weighs the constraints anew, which often frees it from where the last one stalled.
    bool feasible = run_.is_feasible(point_, 1e-13);
    for (int tries = 0; tries < 4 && !feasible; ++tries) {
      const auto misses = constraint_residuals(run_, point_);
      feasible = levenberg_marquardt(run_, point_, *misses, run_.iterations_left()).converged;
    }
    if (!feasible) return false;
    values_ = point_.x;
    for (std::size_t j = 0; j < run_.size(); ++j) {
      units_.push_back(run_.scale(j, point_.x[j]));
      objective_scale_ = std::max(objective_scale_, std::abs(run_.gradient()[j]) * units_[j]);
    }
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      values_.push_back(std::clamp(point_.bodies[i], run_.floor(i), run_.ceiling(i)));
      double norm = 0;
      for (const auto& [j, slope] : run_.jacobian().row(i)) norm = std::max(norm, std::abs(slope) * units_[j]);
      units_.push_back(norm > 0 ? norm : 1);
    }
    return true;
  }

  /// The Jacobian of the equations, with everything in its unit.
  void linearize() {
    run_.differentiate(point_);
    columns_.reset(run_.rows(), size_);
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      const std::size_t slack = run_.size() + i;
      for (const auto& [j, slope] : run_.jacobian().row(i)) columns_(i, j) = slope * units_[j] / units_[slack];
      columns_(i, slack) = -1;
    }
  }

  /// Prefers loose slacks, then unknowns far from their bounds, and the last basis, whose curvature is known.
  /// Only a dependent equality leaves its fixed slack in the basis.
  void choose_basis() {
    Matrix weighted = columns_;
    is_basic_.resize(size_);
    for (std::size_t k = 0; k < size_; ++k) {
      const double distance = std::min(room(k, 1), room(k, -1));
      double weight = distance > 0 ? std::clamp(distance, 1e-2, 1.0) : 1e-5;
      if (distance > 0 && is_slack(k)) weight = 1e4;
      if (is_basic_[k] && distance > 0) weight *= 10;
      if (lower_[k] == upper_[k] || k == blocked_) weight = 1e-10;
      for (double& entry : weighted.column(k)) entry *= weight;
    }
    std::vector<std::size_t> basis = independent_columns(std::move(weighted), 0);
    std::ranges::sort(basis);
    if (basis != basis_) {
      memory_.clear();
      moved_.clear();
    }
    basis_ = std::move(basis);
    is_basic_.assign(size_, false);
    for (const std::size_t k : basis_) is_basic_[k] = true;
  }

  /// Sets the basis, the multipliers and the reduced gradient, and learns from the last step.
  bool reduce() {
    linearize();
    choose_basis();
    if (basis_.size() < run_.rows()) return false;
    SparseMatrix transposed;
    transposed.reset(run_.rows());
    std::vector<double> gradient(size_);
    for (std::size_t j = 0; j < run_.size(); ++j) gradient[j] = run_.gradient()[j] * units_[j];
    std::vector<double> prices;
    for (const std::size_t k : basis_) {
      for (std::size_t i = 0; i < run_.rows(); ++i) {
        if (columns_(i, k) != 0) transposed.add(i, columns_(i, k));
      }
      transposed.end_row();
      prices.push_back(-gradient[k]);
    }
    if (!lu_.factor(transposed)) return false;
    lu_.solve(prices);
    run_.add_work(lu_.factor_work() + run_.rows() * (run_.rows() + 6) * size_ / dense_operations_per_work);
    noise_ = std::abs(point_.objective) + epsilon * objective_scale_;
    for (std::size_t j = 0; j < run_.size(); ++j) noise_ += std::abs(run_.gradient()[j] * point_.x[j]);
    noise_ *= 16 * epsilon;
    for (std::size_t i = 0; i < run_.rows(); ++i) multipliers_[i] = prices[i] / units_[run_.size() + i];
    for (std::size_t k = 0; k < size_; ++k) {
      gradient[k] = is_basic_[k] ? 0 : gradient[k] + dot(prices, columns_.column(k));
    }
    if (!moved_.empty()) {
      for (std::size_t k = 0; k < size_; ++k) reduced_[k] = gradient[k] - reduced_[k];
      memory_.add(moved_, reduced_);
      moved_.clear();
    }
    reduced_ = std::move(gradient);
    return true;
  }

  /// A quasi-Newton direction for the unknowns that are not held, with the tangent for the basic ones.
  std::vector<double> direction(std::vector<bool>& held) {
    std::vector<double> result;
    for (bool again = true; again;) {
      result = memory_.direction(reduced_, held, first_length_);
      again = false;
      for (std::size_t k = 0; k < size_; ++k) {
        if (result[k] != 0 && room(k, result[k]) == 0) again = held[k] = true;
      }
    }
    std::vector<double> tangent(run_.rows());
    for (std::size_t k = 0; k < size_; ++k) add_multiple(-result[k], columns_.column(k), tangent);
    lu_.solve_transposed(tangent);
    const double noise = 1e-10 * largest_magnitude(result);
    for (std::size_t b = 0; b < basis_.size(); ++b) result[basis_[b]] = std::abs(tangent[b]) > noise ? tangent[b] : 0;
    return result;
  }

  /// Solves the equations for the basic unknowns by Newton's method with the last basis matrix.
  bool restore() {
    std::vector<double> misses(run_.rows());
    double last = infinity;
    for (int round = 0; round < 40; ++round) {
      trial_.x.assign(trial_values_.begin(), trial_values_.begin() + static_cast<std::ptrdiff_t>(run_.size()));
      if (!run_.evaluate(trial_)) return false;
      for (std::size_t i = 0; i < run_.rows(); ++i) {
        misses[i] = (trial_values_[run_.size() + i] - trial_.bodies[i]) / units_[run_.size() + i];
      }
      const double miss = largest_magnitude(misses);
      if (miss <= epsilon || (round > 1 && miss > 0.8 * last)) return miss <= 1e-12;
      last = miss;
      lu_.solve_transposed(misses);
      run_.add_work(lu_.solve_work());
      for (std::size_t b = 0; b < basis_.size(); ++b) trial_values_[basis_[b]] += misses[b] * units_[basis_[b]];
    }
    return false;
  }

  /// The share of the trial step at which the first unknown meets a bound that it ends beyond; 1 if none does.
  double share_within_bounds() {
    double share = 1;
    for (std::size_t k = 0; k < size_; ++k) {
      const double change = (trial_values_[k] - values_[k]) / units_[k];
      if (std::abs(change) <= room(k, change) + at_bound) continue;
      if (room(k, change) == 0) blocked_ = k;
      share = std::min(share, room(k, change) / std::abs(change));
    }
    return share;
  }

  /// A line search along the feasible curve. Returns the distance moved, which is zero if only the basis must change.
  std::optional<double> move(std::span<const double> direction) {
    const double slope = dot(reduced_, direction);
    if (!(slope < 0)) return std::nullopt;
    double length = 1;
    blocked_ = size_;
    for (std::size_t k = 0; k < size_; ++k) {
      if (direction[k] != 0) length = std::min(length, room(k, direction[k]) / std::abs(direction[k]));
      if (length == 0) blocked_ = k;
      if (length == 0) return 0.0;
    }
    trial_values_.resize(size_);
    for (int tries = 0; tries < 60; ++tries) {
      for (std::size_t k = 0; k < size_; ++k) trial_values_[k] = values_[k] + length * direction[k] * units_[k];
      if (!restore()) {
        length *= 0.4;
      } else if (const double share = share_within_bounds(); share < 1) {
        if (share == 0) return 0.0;
        length *= share;
      } else if (const double change = trial_.objective - point_.objective; change > 1e-4 * length * slope + noise_) {
        length *= std::clamp(0.5 * length * slope / (length * slope - change), 0.1, 0.5);
      } else {
        return accept();
      }
    }
    return std::nullopt;
  }

  std::optional<double> accept() {
    moved_.resize(size_);
    for (std::size_t k = 0; k < size_; ++k) {
      double& value = trial_values_[k];
      if (value - lower_[k] <= at_bound * units_[k]) value = lower_[k];
      if (upper_[k] - value <= at_bound * units_[k]) value = upper_[k];
      moved_[k] = is_basic_[k] ? 0 : (value - values_[k]) / units_[k];
    }
    std::copy_n(trial_values_.begin(), run_.size(), trial_.x.begin());
    if (!run_.evaluate(trial_)) {
      moved_.clear();
      return std::nullopt;
    }
    std::swap(point_, trial_);
    std::swap(values_, trial_values_);
    first_length_ = std::max(4 * largest_magnitude(moved_), 0.1);
    return largest_magnitude(moved_);
  }

  /// An unknown this near to a bound, in its unit, is on it.
  static constexpr double at_bound = 1e-13;

  Run& run_;
  Point& point_;
  std::size_t size_;
  Point trial_;
  std::vector<double> multipliers_, lower_, upper_, units_, values_, trial_values_, reduced_, moved_;
  Matrix columns_;
  std::vector<std::size_t> basis_;
  std::vector<bool> is_basic_;
  std::size_t blocked_ = size_;  // a basic unknown that a bound kept from moving
  Lu lu_;
  Lbfgs memory_{30};
  double objective_scale_ = 0;
  double first_length_ = 0.1;
  double noise_ = 0;
};

}  // namespace

Outcome grg(Run& run, Point& point) { return Grg(run, point).solve(); }

}  // namespace enclose::local
