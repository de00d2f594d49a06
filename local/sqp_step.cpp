#include "local/sqp_step.hpp"

#include <utility>

#include "local/factorizations.hpp"

namespace enclose::local {

void SqpStep::begin(Run& run) {
  run_ = &run;
  sides_.assign(run.rows() + run.size(), 0);
  shift_ = 0;
  elastic_ = false;
}

bool SqpStep::compute(const Point& point, const Matrix& hessian, std::span<const double> norms,
                      const Settings& settings) {
  scale_variables(point, hessian, settings);
  build_rows(point, norms, settings);
  if (!make_convex()) return false;
  for (const Held& held : held_) matrix_.add_row_to(held.row, -stiffness_ * held.limit, gradient_);
  const bool solved = qp_.solve(factor_, gradient_, matrix_, rows_);
  run_->add_work(qp_.take_work() + 4 * matrix_.entry_count() + 10 * rows_.size());
  if (solved) read_solution();
  return solved;
}

/// Chooses units in which the Hessian has at most the norm 1 and the gradient is moderate.
void SqpStep::scale_variables(const Point& point, const Matrix& hessian, const Settings& settings) {
  const std::size_t size = run_->size();
  scaled_.resize(size);
  units_.resize(size);
  curved_shares_.resize(size);
  gradient_.resize(size);
  hessian_.reset(size, size);
  for (std::size_t j = 0; j < size; ++j) scaled_[j] = run_->scale(j, point.x[j]);
  for (std::size_t j = 0; j < size; ++j) {
    double curvature = 0;
    for (std::size_t k = 0; k < size; ++k) curvature += std::abs(hessian(k, j)) * scaled_[k];
    curvature *= scaled_[j];
    curved_shares_[j] = curvature / (curvature + settings.objective_scale);
    units_[j] = scaled_[j] / std::sqrt(curvature + settings.objective_scale);
    gradient_[j] = run_->gradient()[j] * units_[j];
    constexpr double least_pivot = 1e-14;
    hessian_(j, j) = settings.damping * settings.objective_scale / (curvature + settings.objective_scale) + least_pivot;
  }
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t k = j; k < size; ++k) hessian_(k, j) += hessian(k, j) * units_[k] * units_[j];
  }
  run_->add_work(size * size / 2);
}

void SqpStep::build_rows(const Point& point, std::span<const double> norms, const Settings& settings) {
  matrix_.reset(run_->size());
  rows_.clear();
  row_norms_.clear();
  for (std::size_t i = 0; i < run_->rows(); ++i) {
    double norm = 0;
    for (const auto& [j, slope] : run_->jacobian().row(i)) norm += slope * units_[j] * slope * units_[j];
    norm = norm > 0 ? std::sqrt(norm) : 1;
    for (const auto& [j, slope] : run_->jacobian().row(i)) {
      if (slope != 0) matrix_.add(j, slope * units_[j] / norm);
    }
    matrix_.end_row();
    row_norms_.push_back(norm);
    rows_.push_back({(run_->floor(i) - point.bodies[i]) / norm, (run_->ceiling(i) - point.bodies[i]) / norm,
                     settings.price * settings.objective_scale / norms[i] * norm,
                     epsilon * run_->term_size(i, point) / norm, sides_[i] != 0});
  }
  for (std::size_t j = 0; j < run_->size(); ++j) {
    matrix_.add(j, 1);
    matrix_.end_row();
    rows_.push_back({(run_->lower(j) - point.x[j]) / units_[j], (run_->upper(j) - point.x[j]) / units_[j], infinity,
                     epsilon * std::abs(point.x[j]) / units_[j], sides_[rows_.size()] != 0});
  }
  held_.clear();
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const bool equality = rows_[i].lower == rows_[i].upper;
    if (settings.keep_active ? sides_[i] != 0 || (equality && !elastic_) : equality && !elastic_) {
      held_.push_back({i, sides_[i] > 0 ? rows_[i].upper : rows_[i].lower});
    }
  }
}

bool SqpStep::factor_with(double stiffness, double shift) {
  const std::size_t size = run_->size();
  stiffness_ = stiffness;
  factor_ = hessian_;
  for (std::size_t j = 0; j < size; ++j) factor_(j, j) += shift * curved_shares_[j] + 8 * epsilon * stiffness;
  for (const Held& held : held_) {
    for (const auto& [j, left] : matrix_.row(held.row)) {
      for (const auto& [k, right] : matrix_.row(held.row)) factor_(k, j) += stiffness * left * right;
    }
  }
  run_->add_work(size * size * (size / 6 + 4) / dense_operations_per_work + matrix_.entry_count());
  return cholesky_in_place(factor_);
}

/// A penalty on leaving the held rows makes the Hessian definite if it is so along them, and does not change a step
/// that keeps them, so convergence stays quadratic. Only beyond that is the diagonal shifted.
bool SqpStep::make_convex() {
  constexpr double soft = 1e-6;
  constexpr double firm = 10;
  constexpr double stiff = 1e5;
  constexpr double least_shift = 1e-8;
  const double last_shift = std::exchange(shift_, 0.0);
  if (factor_with(soft, 0)) return true;
  if (!held_.empty() && (factor_with(firm, 0) || factor_with(stiff, 0))) return true;
  for (shift_ = last_shift > 0 ? std::max(last_shift / 16, least_shift) : 1e-4; shift_ < 1e3; shift_ *= 4) {
    if (factor_with(stiff, shift_)) return true;
  }
  return false;
}

void SqpStep::read_solution() {
  const std::span<const double> solution = qp_.solution();
  step_.resize(run_->size());
  for (std::size_t j = 0; j < step_.size(); ++j) step_[j] = solution[j] * units_[j];
  std::ranges::fill(sides_, 0);
  for (const ElasticQp::Active& active : qp_.active()) sides_[active.row] = active.most > 0 ? 1 : -1;
  elastic_ = false;
  multipliers_.resize(run_->rows());
  for (std::size_t i = 0; i < run_->rows(); ++i) {
    multipliers_[i] = qp_.multipliers()[i] / row_norms_[i];
    if (sides_[i] != 0 || multipliers_[i] == 0) continue;
    // No step can change a row without a gradient, and its rounding error is no reason to raise the price.
    constexpr double noise = 1e5;
    const double miss = std::max(rows_[i].lower, -rows_[i].upper);
    if (matrix_.row(i).empty()) multipliers_[i] = 0;
    elastic_ = elastic_ || !matrix_.row(i).empty() || miss > noise * rows_[i].tolerance;
  }
}

void SqpStep::snap_to_bounds(std::span<double> x) const {
  for (std::size_t j = 0; j < x.size(); ++j) {
    const std::int8_t side = sides_[run_->rows() + j];
    // A bound that depends on the active rows is reached only up to rounding.
    const double noise = 4 * epsilon * std::abs(step_[j]);
    if (side > 0 || run_->upper(j) - x[j] <= noise) x[j] = run_->upper(j);
    if (side < 0 || x[j] - run_->lower(j) <= noise) x[j] = run_->lower(j);
  }
}

void SqpStep::add_correction(const Point& trial, std::span<double> correction) {
  changes_.clear();
  for (const ElasticQp::Active& active : qp_.active()) {
    const std::size_t i = active.row;
    if (i >= run_->rows()) {
      changes_.push_back(0);
      continue;
    }
    changes_.push_back(((sides_[i] > 0 ? run_->ceiling(i) : run_->floor(i)) - trial.bodies[i]) / row_norms_[i]);
  }
  scaled_.assign(run_->size(), 0.0);
  qp_.add_correction(changes_, scaled_);
  for (std::size_t j = 0; j < scaled_.size(); ++j) correction[j] += scaled_[j] * units_[j];
}

}  // namespace enclose::local
