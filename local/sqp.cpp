#include <utility>

#include "local/methods.hpp"
#include "local/sqp_step.hpp"

namespace enclose::local {
namespace {

constexpr double least_damping = 1e-12;
constexpr double first_price = 1e3;
constexpr double highest_price = 1e11;
constexpr double feasibility_tolerance = 1e-10;

/// Steps are judged by the objective plus a weighted sum of the constraints' misses.
class Sqp {
 public:
  Sqp(Run& run, Point& point)
      : run_(run), point_(point), multipliers_(run.rows()), weights_(run.rows()), norms_(run.rows()) {
    step_.begin(run);
  }

  Outcome solve() {
    run_.differentiate(point_);
    bool converged = is_system() && run_.is_feasible(point_, epsilon);
    while (!converged && run_.may_continue()) {
      measure();
      if (!find_direction()) break;
      const bool negligible = decrease_ <= noise_ || step_size() <= 4 * epsilon;
      const double length = search();
      run_.report(point_, length * largest_magnitude(step_.step()));
      run_.differentiate(point_);
      adapt(length);
      negligible_steps_ = negligible ? negligible_steps_ + 1 : 0;
      converged = has_converged(length);
      if (!converged && is_hopeless(length)) break;
    }
    if (is_system()) converged = run_.is_feasible(point_, feasibility_tolerance);
    return {converged, std::move(multipliers_)};
  }

 private:
  [[nodiscard]] bool is_system() const { return !run_.problem().has_objective(); }

  /// Updates the scales, which fall only gradually so that they survive a vanishing gradient, and the Hessian.
  void measure() {
    double slope = 0;
    for (std::size_t j = 0; j < run_.size(); ++j) {
      const double x = point_.x[j];
      const double entry = run_.gradient()[j];
      const bool blocked = (x == run_.lower(j) && entry > 0) || (x == run_.upper(j) && entry < 0);
      if (!blocked) slope = std::max(slope, std::abs(entry) * run_.scale(j, x));
    }
    slope = std::max(slope, 0.1 * settings_.objective_scale);
    if (slope == 0) slope = std::max(std::abs(point_.objective), 1.0);
    settings_.objective_scale = is_system() ? 1 : slope;
    if (first_scale_ == 0) first_scale_ = slope;
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      double norm = 0;
      for (const auto& [j, entry] : run_.jacobian().row(i)) {
        norm = std::max(norm, std::abs(entry) * run_.scale(j, point_.x[j]));
      }
      const double gap = std::min(std::abs(point_.bodies[i] - run_.floor(i)),  //
                                  std::abs(point_.bodies[i] - run_.ceiling(i)));
      norm = std::max({norm, 0.3 * norms_[i], gap < infinity ? 0.01 * gap : 0.0});
      norms_[i] = norm > 0 ? norm : 1;
    }
    if (is_system() && !step_.is_elastic()) {
      hessian_.reset(run_.size(), run_.size());
    } else {
      run_.lagrangian_hessian(multipliers_, hessian_);
    }
  }

  bool find_direction() {
    for (int attempt = 0; attempt < 4; ++attempt) {
      if (step_.compute(point_, hessian_, norms_, settings_)) {
        weigh();
        if (decrease_ > -noise_ || attempt == 3) return true;
      }
      if (!std::exchange(settings_.keep_active, false)) settings_.damping = std::max(100 * settings_.damping, 1e-4);
    }
    return false;
  }

  /// Sets the weights of the merit function, its predicted decrease and its rounding error.
  void weigh() {
    const std::span<const double> step = step_.step();
    const double slope = dot(run_.gradient(), step);
    double size = std::abs(point_.objective);
    for (std::size_t j = 0; j < run_.size(); ++j) size += std::abs(run_.gradient()[j] * point_.x[j]);
    double gain = 0;
    missed_ = 0;
    left_ = 0;
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      const double multiplier = std::abs(step_.multipliers()[i]);
      const double needed = step_.is_elastic() ? multiplier : 1.5 * multiplier;
      const double least = (is_system() ? 1 : 1e-3) * settings_.objective_scale / norms_[i];
      weights_[i] = std::max({needed, step_.is_elastic() ? 0 : 0.3 * weights_[i], least});
      const double miss = std::abs(run_.excess(i, point_.bodies[i]));
      const double after = std::abs(run_.excess(i, point_.bodies[i] + run_.jacobian().row_times(i, step)));
      gain += weights_[i] * (miss - after);
      missed_ += miss / norms_[i];
      left_ += after / norms_[i];
      if (multiplier > 0 || miss > 0) size += weights_[i] * run_.term_size(i, point_);
    }
    noise_ = 8 * epsilon * size + 1e-28 * first_scale_;
    // Negative curvature across the constraints can make the multipliers too small as weights.
    if (gain > noise_ && slope > 0.9 * gain) {
      const double factor = 1.2 * slope / gain;
      for (double& weight : weights_) weight *= factor;
      gain *= factor;
    }
    decrease_ = gain - slope;
  }

  [[nodiscard]] double merit(const Point& point) const {
    double total = point.objective;
    for (std::size_t i = 0; i < run_.rows(); ++i) total += weights_[i] * std::abs(run_.excess(i, point.bodies[i]));
    return total;
  }

  [[nodiscard]] double relative_size(std::span<const double> step) const {
    double size = 0;
    for (std::size_t j = 0; j < run_.size(); ++j) size = std::max(size, std::abs(step[j]) / run_.scale(j, point_.x[j]));
    return size;
  }
  [[nodiscard]] double step_size() const { return relative_size(step_.step()); }

  /// The merit at `length` along the step, bent by the correction; infinite where undefined.
  double try_length(double length) {
    trial_.x.resize(run_.size());
    for (std::size_t j = 0; j < run_.size(); ++j) {
      trial_.x[j] = run_.clamped(j, point_.x[j] + length * (step_.step()[j] + length * correction_[j]));
    }
    if (length == 1) step_.snap_to_bounds(trial_.x);
    return run_.evaluate(trial_) ? merit(trial_) : infinity;
  }

  /// Moves the point, and returns the share of the step that it took.
  double search() {
    const double start = merit(point_);
    const auto is_enough = [&](double value, double length) {
      return value <= start - 1e-4 * length * decrease_ + 4 * noise_;
    };
    correction_.assign(run_.size(), 0.0);
    constexpr double longest_step = 1e3;
    double length = std::min(1.0, longest_step / step_size());
    double value = try_length(length);
    // Curved constraints can spoil a good step; corrections of second order save it.
    for (int round = 0; round < 3 && run_.rows() > 0 && length == 1 && value < infinity; ++round) {
      if (value <= start - 0.25 * decrease_ + 4 * noise_) break;
      saved_correction_ = correction_;
      step_.add_correction(trial_, correction_);
      const double corrected = relative_size(correction_) < 4 * step_size() ? try_length(1) : infinity;
      if (!(corrected < value)) {
        correction_ = saved_correction_;
        value = try_length(1);
        break;
      }
      value = corrected;
    }
    // Often only the bound itself is outside the domain, as for a logarithm.
    if (value == infinity && length == 1) value = try_length(length = nearly_whole);
    for (int cuts = 0; !is_enough(value, length); ++cuts) {
      if (cuts == 20 || length * step_size() < epsilon) return 0;
      const double parabola = 0.5 * length * decrease_ / (value - start + length * decrease_);
      length *= value < infinity && parabola > 0 ? std::clamp(parabola, 0.1, 0.5) : 0.3;
      value = try_length(length);
    }
    std::swap(point_, trial_);
    return length;
  }

  void adapt(double length) {
    double& damping = settings_.damping;
    if (length >= nearly_whole) {
      damping = std::max(damping * (step_size() < 0.01 ? 1e-3 : 0.1), least_damping);
    } else if (length < 0.3) {
      // The damping that would have held a step along a straight slope to the length that was taken.
      const double fitting = length > 0 ? 1e-3 / (length * step_size()) : 1.0;
      damping = std::min(std::max(damping * 4, std::min(fitting, 1e-2)), 1e8);
    }
    settings_.keep_active = length >= nearly_whole;
    const double share = std::max(length, 0.2);
    for (std::size_t i = 0; i < run_.rows(); ++i) {
      multipliers_[i] = (1 - share) * multipliers_[i] + share * step_.multipliers()[i];
    }
    was_cheap_ = settings_.price < 1e3 * first_price;
    if (step_.is_elastic() && left_ > 0.5 * missed_) settings_.price = std::min(100 * settings_.price, highest_price);
  }

  [[nodiscard]] bool has_converged(double length) const {
    if (is_system() && run_.is_feasible(point_, 2 * epsilon)) return true;
    const bool settled = negligible_steps_ >= 2 || (negligible_steps_ == 1 && step_size() < 1e-11) ||
                         (length == 0 && decrease_ <= 1e6 * noise_);
    return settled && run_.is_feasible(point_, feasibility_tolerance);
  }

  /// Whether a long run of iterations has gained next to nothing, as at a kink.
  bool is_crawling() {
    constexpr int window = 20;
    if (++iterations_ % window != 0) return false;
    const double change = std::abs(point_.objective - std::exchange(marked_objective_, point_.objective));
    const double missed_before = std::exchange(marked_miss_, missed_);
    const bool still = change <= 1e-8 * std::abs(point_.objective);
    return missed_ > 1e-6 ? missed_ > 0.8 * missed_before && missed_before > 0.8 * missed_ : still && !is_system();
  }

  bool is_hopeless(double length) {
    constexpr double diverged = 1e30;
    failures_ = length < 1e-4 ? failures_ + 1 : 0;
    if (failures_ >= 4 || negligible_steps_ >= 5 || largest_magnitude(point_.x) > diverged) return true;
    if (is_crawling()) return true;
    if (!step_.is_elastic()) return false;
    if (length * (missed_ - left_) < 0.02 * missed_) ++stalls_;
    return stalls_ >= 8 || (!was_cheap_ && left_ > 0.999 * missed_ && missed_ > 1e-8);
  }

  static constexpr double nearly_whole = 0.99;

  Run& run_;
  Point& point_;
  Point trial_;
  SqpStep step_;
  SqpStep::Settings settings_{0, 0.1, first_price, false};
  Matrix hessian_;
  std::vector<double> multipliers_, weights_, norms_, correction_, saved_correction_;
  double first_scale_ = 0;
  double decrease_ = 0;
  double noise_ = 0;
  double missed_ = 0;  // the constraints' scaled misses before the step
  double left_ = 0;    // and what their linearization leaves of them
  bool was_cheap_ = true;
  int negligible_steps_ = 0;
  int failures_ = 0;
  int stalls_ = 0;
  int iterations_ = 0;
  double marked_objective_ = infinity;
  double marked_miss_ = infinity;
};

}  // namespace

Outcome sqp(Run& run, Point& point) { return Sqp(run, point).solve(); }

}  // namespace enclose::local
