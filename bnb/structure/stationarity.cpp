#include "bnb/structure/stationarity.hpp"

#include <algorithm>

namespace enclose::structure {

StationarityTests::StationarityTests(const Problem& problem, const HessianPattern& pattern)
    : problem_(&problem),
      pattern_(&pattern),
      evaluator_(problem.tape),
      hessian_(pattern),
      matrix_(problem.variable_count() * problem.variable_count()),
      centre_(problem.variable_count()),
      gradient_(problem.variable_count()),
      radii_(problem.variable_count()) {}

bool StationarityTests::test_concavity(Box& box) {
  // Where the objective is strictly concave in a variable, a minimizer has that variable at a bound.
  for (std::size_t k = 0; k < box.size(); ++k) {
    const Interval inner = problem_->bounds[k].inner();
    if (problem_->integer[k] || inner.is_empty() || !(entry(k, k).upper() < 0)) continue;
    box[k] = hull(box[k].lower() <= inner.lower() ? intersect(box[k], {-infinity, inner.lower()}) : Interval::empty(),
                  box[k].upper() >= inner.upper() ? intersect(box[k], {inner.upper(), infinity}) : Interval::empty());
    if (box[k].is_empty()) return false;
  }
  return true;
}

bool StationarityTests::apply_newton(Box& box) {
  for (std::size_t k = 0; k < box.size(); ++k) {
    centre_[k] = box[k].midpoint();
    radii_[k] = radius_about(box[k], centre_[k].lower());
  }
  evaluator_.evaluate(centre_);
  evaluator_.gradient(problem_->objective(), gradient_);
  work_ += 2 * problem_->tape.work();

  // At a minimizer x the derivative by each variable that is inside its bounds is 0 = g(c) + H (x - c).
  system_.start(box.size());
  targets_.clear();
  for (std::size_t row = 0; row < box.size(); ++row) {
    const std::span<const Interval> entries(&entry(row, 0), box.size());
    if (problem_->integer[row] || !problem_->bounds[row].inner().contains_in_interior(box[row]) ||
        !gradient_[row].is_bounded() || !std::ranges::all_of(entries, &Interval::is_bounded))
      continue;
    for (std::uint32_t column = 0; column < box.size(); ++column) {
      if (radii_[column] > 0 && !is_zero(entries[column])) system_.add_entry(column, entries[column]);
    }
    system_.end_row();
    targets_.push_back(-gradient_[row]);
  }
  if (targets_.empty() || system_.factor() == 0) return true;
  const std::span<const LinearSystem::Row> rows = system_.precondition(targets_, radii_);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::size_t column = system_.factors().pivots()[k].column;
    const Interval reached = centre_[column] + rows[k].target + Interval(-rows[k].rest, rows[k].rest);
    if (problem_->integer[column] || reached.is_empty()) continue;
    box[column] = intersect(box[column], reached);
    if (box[column].is_empty()) return false;
  }
  return true;
}

bool StationarityTests::contract(Box& box) {
  evaluator_.evaluate(box);
  work_ += problem_->tape.work();
  if (evaluator_.regularity(problem_->objective()) < Regularity::smooth) return true;
  const Interval weight = 1;
  const std::span<const Interval> values = hessian_.compute(evaluator_, std::span(&weight, 1));
  work_ += 2 * problem_->tape.work() + pattern_->work() + matrix_.size();
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto [row, column] = pattern_->entries()[k];
    entry(row, column) = entry(column, row) = values[k];
  }
  return test_concavity(box) && apply_newton(box);
}

}  // namespace enclose::structure
