#include "bnb/contract/second_order.hpp"

#include <algorithm>

namespace enclose {
namespace {

constexpr std::size_t fixed = ~std::size_t{0};
/// This share of the diagonal stays out of the factor, to outweigh its rounding errors on a box of any size.
constexpr double margin = 1e-11;
/// The least curvature, and the stiffest penalty, beside the size of the quadratic.
constexpr double least_shift = 1e-8;
constexpr double stiffest = 1e3;

double power_of_two_near(double x) {
  return x > 0 && x < infinity ? std::ldexp(1.0, std::clamp(std::ilogb(x), -300, 300)) : 1.0;
}

}  // namespace

SecondOrderBound::SecondOrderBound(const Problem& problem, const HessianPattern& pattern)
    : problem_(&problem),
      pattern_(&pattern),
      expansion_(problem.tape, pattern),
      is_nonlinear_(problem.tape.nonlinear_slots()),
      entries_(problem.variable_count()) {
  for (std::size_t row = 0; row < problem.constraint_count(); ++row)
    is_linear_constraint_.push_back(problem.tape.is_linear(row));
}

void SecondOrderBound::choose_coordinates(std::span<const Interval> box, std::span<const double> centre) {
  free_.clear();
  scales_.clear();
  steps_.clear();
  coordinate_of_.assign(box.size(), fixed);
  for (std::size_t variable = 0; variable < box.size(); ++variable) {
    if (box[variable] == Interval(centre[variable])) continue;
    coordinate_of_[variable] = free_.size();
    free_.push_back(variable);
    scales_.push_back(std::clamp(0.5 * box[variable].width(), 1e-100, box[variable].is_bounded() ? 1e100 : 1.0));
    steps_.push_back((box[variable] - centre[variable]) / scales_.back());
  }
  bound_multipliers_.assign(free_.size(), 0);
}

void SecondOrderBound::linearize(const Propagator& propagator, std::span<const double> multipliers) {
  const Tape& tape = problem_->tape;
  rows_.clear();
  coefficients_.clear();
  for (std::size_t constraint = 0; constraint < problem_->constraint_count(); ++constraint) {
    const Interval limits = problem_->constraints[constraint].outer();
    const Interval range = propagator.output_range(constraint);
    if (!expansion_.is_valid(constraint) || limits.contains_in_interior(range)) continue;
    const std::span<const Slot> variables = tape.variables(constraint);
    expansion_.at_centre().sparse_gradient(constraint, entries_);
    work_ += 2 * (tape.cone(constraint).size() + variables.size());
    double length = 0;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const std::size_t coordinate = coordinate_of_[variables[k]];
      if (coordinate != fixed) length += (entries_[k] *= scales_[coordinate]).magnitude();
    }
    if (!(length > 1e-80 && length < 1e80)) continue;

    Row row{constraint,
            is_linear_constraint_[constraint],
            1 / power_of_two_near(length),
            expansion_.at_centre().value(constraint),
            expansion_.remainder(constraint),
            {},
            multipliers[constraint]};
    coefficients_.resize(coefficients_.size() + free_.size());
    Interval activity = 0;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const std::size_t coordinate = coordinate_of_[variables[k]];
      if (coordinate == fixed) continue;
      const double coefficient = entries_[k].midpoint() * row.scale;
      coefficients_[rows_.size() * free_.size() + coordinate] = coefficient;
      row.error += (entries_[k] - Interval(coefficient) / row.scale) * steps_[coordinate];
      activity += coefficient * steps_[coordinate];
    }
    row.allowed = (range - row.value - row.error) * row.scale;
    if (overlap(row.allowed, activity)) row.allowed = intersect(row.allowed, activity);
    rows_.push_back(row);
  }
}

bool SecondOrderBound::build_lagrangian(const Propagator& propagator) {
  // At a feasible point the objective is at least itself plus multiplier * (body - the end that the sign picks).
  weights_.assign(problem_->tape.output_count(), 0);
  weights_[problem_->objective()] = 1;
  model_.constant = expansion_.at_centre().value(problem_->objective());
  for (Row& row : rows_) {
    const Interval range = propagator.output_range(row.constraint);
    const double end = row.multiplier > 0 ? range.upper() : range.lower();
    if (!std::isfinite(end) || !std::isfinite(row.multiplier)) row.multiplier = 0;
    if (row.is_linear || row.multiplier == 0) continue;
    weights_[row.constraint] = row.multiplier;
    model_.constant += row.multiplier * (row.value - end);
  }
  const auto [gradient, matrix] = expansion_.underestimate(weights_);
  const std::size_t size = free_.size();
  work_ += problem_->tape.work() + 2 * pattern_->work() + size * size;
  model_.gradient.resize(size);
  model_.matrix.assign(size * size, 0);
  uncertainty_.assign(size, 0);
  for (std::size_t k = 0; k < size; ++k) model_.gradient[k] = gradient[free_[k]] * scales_[k];
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    const std::size_t i = coordinate_of_[pattern_->entries()[k].row];
    const std::size_t j = coordinate_of_[pattern_->entries()[k].column];
    if (i == fixed || j == fixed) continue;
    model_.at(i, j) = matrix[k] * scales_[i] * scales_[j];
    uncertainty_[i] += model_.at(i, j).width();
    if (i != j) uncertainty_[j] += model_.at(i, j).width();
  }
  return model_.make_thin();
}

/// Adds terms that cannot be positive at a feasible point and that curve upward across the active constraints.
void SecondOrderBound::penalize(const Propagator& propagator, double size, bool use_inequalities) {
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const Row& row = rows_[k];
    const bool is_equality = problem_->constraints[row.constraint].is_equality();
    if (!is_equality && (!use_inequalities || row.multiplier == 0)) continue;
    Interval band = row.allowed;
    double weight = std::abs(row.multiplier) / row.scale / band.width();
    double widening = 1;
    if (is_equality) {
      weight = size / band.width();
    } else if (!row.is_linear) {
      // The Lagrangian dropped multiplier * s for the slack s in [0, most]. That is at least multiplier * s^2 / most,
      // and s^2 >= u^2 / 2 - e^2 where s = u - e.
      const Interval range = propagator.output_range(row.constraint);
      band = ((row.multiplier > 0 ? range.upper() : range.lower()) - row.value - row.error) * row.scale;
      weight = (std::abs(row.multiplier) / (2.0 * Interval(range.width()) * square(Interval(row.scale)))).lower();
      widening = 1.5;
    }
    if (!band.is_bounded() || !(weight > 0)) continue;
    const double middle = band.midpoint();
    model_.add_penalty(std::min(weight, stiffest * size), coefficients(k), middle,
                       mul_up(widening, (band - middle).magnitude()));
    work_ += free_.size() * problem_->tape.variables(row.constraint).size();
  }
}

bool SecondOrderBound::shift_until_convex(double size) {
  const std::size_t count = free_.size();
  matrix_.resize(count * count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j <= i; ++j) matrix_[i * count + j] = model_.at(i, j).lower();
  }
  const auto works = [&](double shift) {
    paid_shift_ = shift;
    for (std::size_t k = 0; k < count; ++k) {
      const double diagonal = std::abs(matrix_[k * count + k]);
      const double paid = is_nonlinear_[free_[k]] ? shift : 1e-4 * shift;
      shift_[k] = free_shift_[k] + (diagonal + free_shift_[k] > 0 ? paid : std::max(paid, least_shift * size)) -
                  margin * diagonal;
    }
    return solver_.factor(matrix_, shift_);
  };
  if (works(0)) return true;
  if (size == 0) return false;
  double low = least_shift * size;
  if (works(low)) return true;
  double high = 2 * size;
  for (int attempt = 0; !works(high); ++attempt, high *= 16) {
    if (attempt == 3) return false;
    low = high;
  }
  while (high > 1.3 * low) {
    const double middle = std::max(std::sqrt(low) * std::sqrt(high), high / 16);
    (works(middle) ? high : low) = middle;
  }
  return works(1.05 * high);
}

/// Factors the model's matrix plus a diagonal shift, and sets the gradient of the convex quadratic below the model
/// that the shift's secants give.
bool SecondOrderBound::convexify(const Propagator& propagator, bool use_multipliers) {
  const std::size_t count = free_.size();
  double size = 0;
  for (const Interval entry : model_.matrix) size = std::max(size, entry.magnitude());
  for (const Interval entry : model_.gradient) size = std::max(size, 1e-3 * entry.magnitude());
  if (size == 0) size = 1e-30;
  shift_.resize(count);
  free_shift_.assign(count, 0);
  if (!shift_until_convex(0)) {
    penalize(propagator, size, use_multipliers);
    // A variable that is pressed against a bound takes this much curvature at no cost.
    for (std::size_t k = 0; k < count; ++k) free_shift_[k] = 1.8 * std::abs(bound_multipliers_[k]) / steps_[k].width();
    if (!shift_until_convex(size)) return false;
  }
  gradient_.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    gradient_[k] = model_.gradient[k].midpoint() - (shift_[k] > 0 ? shift_[k] * steps_[k].midpoint() : 0.0);
  }
  return true;
}

/// One step of sequential quadratic programming from the centre.
void SecondOrderBound::estimate_multipliers() {
  solver_rows_.clear();
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const Row& row = rows_[k];
    const Interval limits = (problem_->constraints[row.constraint].outer() - row.value) * row.scale;
    solver_rows_.push_back({coefficients(k), limits.lower(), limits.upper()});
    if (row.is_linear || row.multiplier == 0) continue;
    for (std::size_t i = 0; i < free_.size(); ++i) gradient_[i] -= row.multiplier / row.scale * coefficients(k)[i];
  }
  if (!solver_.minimize(gradient_, steps_, solver_rows_, infinity)) return;
  std::copy_n(solver_.multipliers().begin(), free_.size(), bound_multipliers_.begin());
  for (std::size_t k = 0; k < rows_.size(); ++k)
    rows_[k].multiplier = solver_.multipliers()[free_.size() + k] * rows_[k].scale;
}

double SecondOrderBound::certify(Propagator& propagator, std::span<const double> centre) {
  const double ceiling = propagator.output_range(problem_->objective()).upper();
  double enough = ceiling - model_.constant.lower();
  for (std::size_t k = 0; k < free_.size(); ++k) {
    if (shift_[k] > 0) enough -= 0.5 * shift_[k] * steps_[k].lower() * steps_[k].upper();
  }
  solver_rows_.clear();
  for (std::size_t k = 0; k < rows_.size(); ++k)
    solver_rows_.push_back({coefficients(k), rows_[k].allowed.lower(), rows_[k].allowed.upper()});
  solver_.minimize(gradient_, steps_, solver_rows_, enough);
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const double weight = solver_.multipliers()[free_.size() + k];
    if (weight != 0)
      model_.add_linear(weight, coefficients(k), weight > 0 ? rows_[k].allowed.upper() : rows_[k].allowed.lower());
  }
  const std::size_t count = free_.size();
  work_ += count * count * (count + 12) / 6 + 30 * count;
  const double lower = certificate_.lower_bound(model_, solver_, steps_);
  if (lower > ceiling) return infinity;

  score();
  proposal_.assign(centre.begin(), centre.end());
  for (std::size_t k = 0; k < count; ++k) {
    const Interval side = propagator.box()[free_[k]];
    const double moved = centre[free_[k]] + scales_[k] * solver_.point()[k];
    if (std::isfinite(moved)) proposal_[free_[k]] = std::clamp(moved, side.lower(), side.upper());
  }
  certificate_.contract(solver_, ceiling, steps_);
  for (std::size_t k = 0; k < count; ++k) {
    if (!propagator.narrow(static_cast<Slot>(free_[k]), centre[free_[k]] + scales_[k] * steps_[k])) return infinity;
  }
  return lower;
}

void SecondOrderBound::score() {
  scores_.assign(problem_->variable_count(), 0);
  for (std::size_t k = 0; k < free_.size(); ++k)
    scores_[free_[k]] = uncertainty_[k] + (is_nonlinear_[free_[k]] ? paid_shift_ : 0.0);
}

double SecondOrderBound::bound(Propagator& propagator, std::span<const double> centre,
                               std::vector<double>& multipliers) {
  proposal_.clear();
  scores_.clear();
  multipliers.resize(problem_->constraint_count());
  choose_coordinates(propagator.box(), centre);
  if (free_.empty()) return -infinity;
  expansion_.expand(centre, propagator.ranges());
  work_ += 6 * problem_->tape.work();
  if (!expansion_.is_valid(problem_->objective())) return -infinity;
  linearize(propagator, multipliers);
  if (!build_lagrangian(propagator) || !convexify(propagator, false)) return -infinity;

  const bool has_curved_rows = !std::ranges::all_of(rows_, &Row::is_linear);
  if (has_curved_rows || paid_shift_ > 0) {
    estimate_multipliers();
    std::ranges::fill(multipliers, 0);
    for (const Row& row : rows_) multipliers[row.constraint] = row.multiplier;
    if ((!rows_.empty() && !build_lagrangian(propagator)) || !convexify(propagator, true)) return -infinity;
  }
  return certify(propagator, centre);
}

}  // namespace enclose
