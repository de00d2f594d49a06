#include "local/run.hpp"

#include <random>

namespace enclose::local {

Run::Run(const Problem& problem) : problem_(&problem), evaluator_(problem.tape), entries_(problem.variable_count()) {
  for (const Limits& limits : problem.constraints) {
    floors_.push_back(limits.lower() ? limits.lower()->nearest() : -infinity);
    ceilings_.push_back(limits.upper() ? limits.upper()->nearest() : infinity);
  }
}

std::vector<double> Run::begin(std::span<const double> start, std::span<const Interval> box,
                               const LocalOptions& options) {
  options_ = &options;
  iterations_ = 0;
  stopped_ = false;
  work_ = 0;
  is_loaded_ = false;
  free_.clear();
  lower_.clear();
  upper_.clear();
  inputs_.assign(problem_->tape.input_count(), 0.0);
  places_.assign(box.size(), box.size());
  std::vector<double> x;
  for (std::size_t k = 0; k < box.size(); ++k) {
    const Interval side = box[k];
    if (side.is_empty()) {
      stopped_ = true;
      continue;
    }
    inputs_[k] = std::isfinite(start[k]) ? std::clamp(start[k], side.lower(), side.upper()) : side.midpoint();
    // The enclosure of one decimal is as good as a point.
    if (side.is_bounded() && side.upper() - side.lower() <= 2 * epsilon * side.magnitude()) continue;
    places_[k] = free_.size();
    free_.push_back(k);
    lower_.push_back(side.lower());
    upper_.push_back(side.upper());
    x.push_back(inputs_[k]);
  }
  return x;
}

LocalResult Run::finish(Point& point, Outcome outcome) {
  LocalResult result;
  if (evaluate(point)) {
    result.converged = outcome.converged;
    result.objective = point.objective;
    result.violation = violation(point);
  }
  result.point.assign(inputs_.begin(), inputs_.begin() + static_cast<std::ptrdiff_t>(places_.size()));
  if (problem_->has_objective()) {
    result.multipliers = std::move(outcome.multipliers);
    result.multipliers.resize(rows());
  }
  result.iterations = iterations_;
  result.work = work_;
  return result;
}

double Run::violation(const Point& point) const {
  double most = 0;
  for (std::size_t i = 0; i < rows(); ++i) most = std::max(most, std::abs(excess(i, point.bodies[i])));
  return most;
}

void Run::load(std::span<const double> x) {
  for (std::size_t j = 0; j < size(); ++j) {
    is_loaded_ = is_loaded_ && inputs_[free_[j]] == x[j];
    inputs_[free_[j]] = x[j];
  }
  if (is_loaded_) return;
  evaluator_.evaluate(inputs_);
  work_ += problem_->tape.work();
  is_loaded_ = true;
}

Evaluator<double>& Run::evaluator_at(const Point& point) {
  load(point.x);
  return evaluator_;
}

bool Run::evaluate(Point& point) {
  load(point.x);
  point.bodies.resize(rows());
  for (std::size_t i = 0; i < rows(); ++i) point.bodies[i] = evaluator_.value(i);
  point.objective = problem_->has_objective() ? evaluator_.value(problem_->objective()) : 0.0;
  return std::isfinite(point.objective) && largest_magnitude(point.bodies) < infinity &&
         largest_magnitude(point.x) < infinity;
}

bool Run::evaluate_step(const Point& from, double length, std::span<const double> step, Point& to) {
  to.x.resize(size());
  for (std::size_t j = 0; j < size(); ++j) to.x[j] = clamped(j, from.x[j] + length * step[j]);
  return evaluate(to);
}

bool Run::find_defined(Point& point) {
  if (evaluate(point)) return true;
  const std::vector<double> start = point.x;
  const int tries = size() == 0 ? 0 : std::min(options_->most_iterations, 200);
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must repeat
  const auto uniform = [&] { return static_cast<double>(random()) / std::minstd_rand::max(); };
  for (int attempt = 0; attempt < tries; ++attempt) {
    // The radius grows from 1e-4 to 10 over and over. Odd rounds move up, where most functions are defined.
    const double radius = std::pow(10.0, attempt % 6 - 4);
    const bool only_up = attempt / 6 % 2 == 0;
    const bool relative = attempt / 12 % 2 == 1;
    for (std::size_t j = 0; j < size(); ++j) {
      const double reach = radius * (relative && start[j] != 0 ? std::abs(start[j]) : scale(j, start[j]));
      const double high = std::min(start[j] + reach, upper_[j]);
      const double low = only_up && start[j] < high ? start[j] : std::max(start[j] - reach, lower_[j]);
      point.x[j] = clamped(j, low + (high - low) * uniform());
    }
    if (evaluate(point)) return true;
  }
  point.x = start;
  return false;
}

bool Run::collect_derivatives() {
  const Tape& tape = problem_->tape;
  bool finite = true;
  jacobian_.reset(size());
  gradient_.assign(size(), 0.0);
  for (std::size_t output = 0; output < tape.output_count(); ++output) {
    const std::span<const Slot> variables = tape.variables(output);
    evaluator_.sparse_gradient(output, entries_);
    work_ += 2 * (tape.cone(output).size() + variables.size());
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const std::size_t j = places_[variables[k]];
      if (j >= size()) continue;
      if (!std::isfinite(entries_[k])) {
        finite = false;
      } else if (output < rows()) {
        jacobian_.add(j, entries_[k]);
      } else {
        gradient_[j] = entries_[k];
      }
    }
    if (output < rows()) jacobian_.end_row();
  }
  return finite;
}

void Run::differentiate(const Point& point) {
  load(point.x);
  if (collect_derivatives()) return;
  constexpr double inset = 1e-12;
  std::vector<double> inside = point.x;
  for (std::size_t j = 0; j < size(); ++j) {
    const double shift = inset * scale(j, inside[j]);
    if (inside[j] == lower_[j] || inside[j] == 0) inside[j] += shift;
    if (point.x[j] == upper_[j]) inside[j] = upper_[j] - shift;
  }
  load(inside);
  collect_derivatives();
}

double Run::term_size(std::size_t i, const Point& point) const {
  double total = std::abs(point.bodies[i]);
  for (const auto& [j, slope] : jacobian_.row(i)) total += std::abs(slope * point.x[j]);
  const Instruction& body = problem_->tape[problem_->tape.output(i)];
  if (body.code != Code::sum) return total;
  for (const Term& term : problem_->tape.terms(body)) {
    const double value = std::abs(term.weight.nearest * evaluator_.slot_values()[term.slot]);
    if (std::isfinite(value)) total = std::max(total, value);
  }
  return total;
}

bool Run::is_feasible(const Point& point, double tolerance) const {
  constexpr double negligible_step = 1e-14;
  constexpr double negligible_miss = 1e-20;
  for (std::size_t i = 0; i < rows(); ++i) {
    const double miss = std::abs(excess(i, point.bodies[i]));
    if (miss <= negligible_miss) continue;
    double reach = 0;
    for (const auto& [j, slope] : jacobian_.row(i)) reach += std::abs(slope) * scale(j, point.x[j]);
    if (miss > tolerance * term_size(i, point) + negligible_step * std::min(reach, 1 / tolerance)) return false;
  }
  return true;
}

void Run::lagrangian_hessian(std::span<const double> multipliers, Matrix& hessian) {
  hessian.reset(size(), size());
  if (!has_tried_pattern_) {
    has_tried_pattern_ = true;
    pattern_ = HessianPattern::of(problem_->tape);
    if (pattern_) hessian_.emplace(*pattern_);
  }
  if (!pattern_) return;
  weights_.assign(multipliers.begin(), multipliers.end());
  if (problem_->has_objective()) weights_.push_back(1);
  const std::span<const double> values = hessian_->compute(evaluator_, weights_);
  work_ += pattern_->work() + 2 * problem_->tape.work();
  for (std::size_t k = 0; k < values.size(); ++k) {
    const std::size_t row = places_[pattern_->entries()[k].row];
    const std::size_t column = places_[pattern_->entries()[k].column];
    if (row < size() && column < size() && std::isfinite(values[k])) {
      hessian(row, column) = hessian(column, row) = values[k];
    }
  }
}

bool Run::may_continue() {
  stopped_ = stopped_ || iterations_left() <= 0 || (options_->stop && options_->stop());
  return !stopped_;
}

void Run::report(const Point& point, double step) {
  ++iterations_;
  if (options_->on_iteration) options_->on_iteration({iterations_, point.objective, violation(point), step});
}

}  // namespace enclose::local
