#include "bnb/contract/first_order.hpp"

#include <algorithm>

#include "interval/reverse.hpp"

namespace enclose {

FirstOrderTests::FirstOrderTests(const Problem& problem)
    : problem_(&problem),
      evaluator_(problem.tape),
      gradient_(problem.variable_count()),
      centre_(problem.variable_count()) {}

void FirstOrderTests::add_smear(std::size_t output, const Box& box, double weight) {
  const std::span<const Slot> variables = problem_->tape.variables(output);
  const auto change = [&](std::size_t k) {
    constexpr double huge = 1e100;
    const double slope = gradient_[k].magnitude();
    return (slope < huge ? slope : huge) * std::min(box[variables[k]].width(), huge);
  };
  double total = 0;
  for (std::size_t k = 0; k < variables.size(); ++k) total += change(k);
  for (std::size_t k = 0; k < variables.size() && total > 0; ++k) smear_[variables[k]] += weight * change(k) / total;
}

void FirstOrderTests::examine_constraint(std::size_t row, const Box& box) {
  const Interval value = evaluator_.value(row);
  const Interval inner = problem_->constraints[row].inner();
  const Limits& limits = problem_->constraints[row];
  const bool is_regular = evaluator_.regularity(row) >= Regularity::lipschitz;
  const bool may_meet_lower = limits.lower() && !(value.lower() > inner.lower());
  const bool may_meet_upper = limits.upper() && !(value.upper() < inner.upper());
  if (is_regular && !may_meet_lower && !may_meet_upper) return;
  is_inner_ = false;

  const std::span<const Slot> variables = problem_->tape.variables(row);
  evaluator_.sparse_gradient(row, gradient_);
  work_ += problem_->tape.cone(row).size() + 2 * variables.size();
  add_smear(row, box, 1);
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const bool rises = gradient_[k].lower() > 0;
    const bool falls = gradient_[k].upper() < 0;
    Freedom& freedom = freedom_[variables[k]];
    freedom.down = freedom.down && is_regular && (!may_meet_lower || falls) && (!may_meet_upper || rises);
    freedom.up = freedom.up && is_regular && (!may_meet_lower || rises) && (!may_meet_upper || falls);
  }
}

bool FirstOrderTests::apply_monotonicity(Box& box) const {
  // Where a feasible step lowers the objective there is no minimizer. The signs hold on an open set around the box,
  // so the step may leave it, unless the variable is an integer or the infimum may lie at infinity.
  const bool is_compact = std::ranges::all_of(box, &Interval::is_bounded);
  const std::span<const Slot> variables = problem_->tape.variables(problem_->objective());
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const Slot variable = variables[k];
    const bool down = gradient_[k].lower() > 0 && freedom_[variable].down;
    if (!down && !(gradient_[k].upper() < 0 && freedom_[variable].up)) continue;
    const Interval side = down ? box[variable] : -box[variable];
    const Interval inner = down ? problem_->bounds[variable].inner() : -problem_->bounds[variable].inner();
    if (side.lower() == -infinity || inner.is_empty()) continue;
    if (side.lower() > inner.lower() && is_compact && !problem_->integer[variable]) return false;
    const Interval face = intersect(
        side, Interval(side.lower(),
                       std::max(side.lower(), problem_->integer[variable] ? std::ceil(inner.lower()) : inner.lower())));
    box[variable] = down ? face : -face;
  }
  return true;
}

double FirstOrderTests::apply_mean_value(Box& box, double cutoff) {
  const std::size_t objective = problem_->objective();
  const std::span<const Slot> variables = problem_->tape.variables(objective);
  // Baumann's centre makes the lower bound as high as any centre can.
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const Interval side = box[variables[k]];
    const double share = std::clamp(-gradient_[k].lower() / gradient_[k].width(), 0.0, 1.0);
    const double centre = side.lower() + share * side.width();
    centre_[variables[k]] = std::isfinite(centre) ? std::clamp(centre, side.lower(), side.upper()) : side.midpoint();
  }
  evaluator_.evaluate(centre_, objective);
  work_ += problem_->tape.cone(objective).size() + 4 * variables.size();
  const auto term = [&](std::size_t k) { return gradient_[k] * (box[variables[k]] - centre_[variables[k]]); };
  Interval range = evaluator_.value(objective);
  for (std::size_t k = 0; k < variables.size(); ++k) range += term(k);
  if (!(range.lower() > -infinity)) return -infinity;
  if (range.lower() > cutoff) return infinity;

  const double room = sub_up(cutoff, range.lower());
  for (std::size_t k = 0; k < variables.size() && room < infinity; ++k) {
    const Slot variable = variables[k];
    const Interval step = multiply_reverse(Interval(-infinity, add_up(term(k).lower(), room)),
                                           box[variable] - centre_[variable], gradient_[k]);
    box[variable] = intersect(box[variable], centre_[variable] + step);
    if (box[variable].is_empty()) return infinity;
  }
  return range.lower();
}

double FirstOrderTests::contract(Box& box, double cutoff) {
  const std::size_t objective = problem_->objective();
  evaluator_.evaluate(box);
  work_ += 2 * problem_->tape.work();
  freedom_.assign(box.size(), {});
  smear_.assign(box.size(), 0);
  is_inner_ = true;
  for (std::size_t row = 0; row < problem_->constraint_count(); ++row) examine_constraint(row, box);
  evaluator_.sparse_gradient(objective, gradient_);
  add_smear(objective, box, 1);

  const Regularity regularity = evaluator_.regularity(objective);
  if (regularity >= Regularity::lipschitz && !apply_monotonicity(box)) return infinity;
  return regularity >= Regularity::continuous ? apply_mean_value(box, cutoff) : -infinity;
}

}  // namespace enclose
