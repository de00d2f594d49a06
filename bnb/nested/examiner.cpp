#include "bnb/nested/examiner.hpp"

#include "bnb/prove/holds.hpp"

namespace enclose::nested {
namespace {

/// Solves the equations row[0] x[0] + ... + row[count - 1] x[count - 1] = row[count] by elimination on `count` of the
/// rows. Success proves that these rows are independent.
std::optional<Box> solve_by_elimination(std::vector<Box> rows, std::size_t count) {
  if (rows.size() < count) return std::nullopt;
  for (std::size_t k = 0; k < count; ++k) {
    std::swap(rows[k],
              *std::max_element(rows.begin() + static_cast<std::ptrdiff_t>(k), rows.end(),
                                [k](const Box& a, const Box& b) { return a[k].mignitude() < b[k].mignitude(); }));
    if (!(rows[k][k].mignitude() > 0)) return std::nullopt;
    for (std::size_t row = k + 1; row < rows.size(); ++row) {
      const Interval factor = rows[row][k] / rows[k][k];
      for (std::size_t column = k + 1; column <= count; ++column) rows[row][column] -= factor * rows[k][column];
    }
  }
  Box x(count);
  for (std::size_t k = count; k-- > 0;) {
    Interval rest = rows[k][count];
    for (std::size_t column = k + 1; column < count; ++column) rest -= rows[k][column] * x[column];
    x[k] = rest / rows[k][k];
  }
  return x;
}

}  // namespace

Examiner::Examiner(const InnerProblem& inner)
    : problem_(&inner.problem()),
      parameter_count_(inner.parameter_count()),
      propagator_(*problem_),
      evaluator_(problem_->tape),
      gradient_(problem_->variable_count()),
      centre_(problem_->variable_count()) {}

bool Examiner::is_lipschitz_on(const Box& box) {
  evaluator_.evaluate(box);
  for (std::size_t output = 0; output < problem_->tape.output_count(); ++output) {
    if (evaluator_.regularity(output) < Regularity::lipschitz) return false;
  }
  return true;
}

std::vector<Examiner::Active> Examiner::active_constraints() {
  std::vector<Active> active;
  for (std::size_t row = 0; row < problem_->constraint_count(); ++row) {
    const Limits& limits = problem_->constraints[row];
    const bool may_meet_lower = limits.lower() && !(evaluator_.value(row).lower() > limits.inner().lower());
    const bool may_meet_upper = limits.upper() && !(evaluator_.value(row).upper() < limits.inner().upper());
    if (!may_meet_lower && !may_meet_upper) continue;
    active.push_back({Box(gradient_.size()), {may_meet_lower ? -infinity : 0, may_meet_upper ? infinity : 0}});
    evaluator_.gradient(row, active.back().gradient);
  }
  return active;
}

/// At a minimizer the Lagrangian is stationary in each continuous variable that is off its bounds.
bool Examiner::enclose_multipliers(const Box& box, std::vector<Active>& active) const {
  if (active.empty()) return true;
  std::vector<Box> rows;
  for (std::size_t k = parameter_count_; k < box.size(); ++k) {
    if (problem_->integer[k] || !problem_->bounds[k].inner().contains_in_interior(box[k])) continue;
    Box& row = rows.emplace_back();
    for (const Active& constraint : active) row.push_back(constraint.gradient[k]);
    row.push_back(-gradient_[k]);
  }
  const std::optional<Box> multipliers = solve_by_elimination(std::move(rows), active.size());
  if (!multipliers || !std::ranges::all_of(*multipliers, &Interval::is_bounded)) return false;
  for (std::size_t k = 0; k < active.size(); ++k)
    active[k].multiplier = intersect(active[k].multiplier, (*multipliers)[k]);
  return true;
}

/// Where the Lagrangian rises with a variable, a minimizer has it at its lower bound. An unbounded box, which must have
/// no active constraint, is only narrowed to its lower face: its infimum need not be a minimum.
Examiner::Verdict Examiner::move_to_faces(Box& box, const Box& slopes, bool is_compact) const {
  Verdict verdict = Verdict::kept;
  for (std::size_t k = parameter_count_; k < box.size(); ++k) {
    if (problem_->integer[k] || !(slopes[k].mignitude() > 0)) continue;
    const bool rises = slopes[k].lower() > 0;
    const Interval side = rises ? box[k] : -box[k];
    const Interval allowed = rises ? problem_->bounds[k].inner() : -problem_->bounds[k].inner();
    if (side.lower() == -infinity || allowed.is_empty()) continue;
    if (is_compact && side.lower() > allowed.lower()) return Verdict::no_minimizer;
    const Interval face = intersect(side, {side.lower(), std::max(side.lower(), allowed.lower())});
    if (face != side) verdict = Verdict::narrowed;
    box[k] = rises ? face : -face;
  }
  return verdict;
}

Examiner::Verdict Examiner::test_optimality(Cell& cell) {
  const bool is_compact = std::ranges::all_of(cell.box, &Interval::is_bounded);
  std::vector<Active> active = active_constraints();
  if ((!is_compact && !active.empty()) || !enclose_multipliers(cell.box, active)) return Verdict::kept;
  Box slopes = gradient_;
  for (const Active& constraint : active) {
    if (constraint.multiplier.is_empty()) return Verdict::no_minimizer;
    for (std::size_t k = 0; k < slopes.size(); ++k) slopes[k] += constraint.multiplier * constraint.gradient[k];
  }
  const Verdict verdict = move_to_faces(cell.box, slopes, is_compact);
  cell.is_regular = is_compact;
  slopes.resize(parameter_count_);
  cell.slopes = std::move(slopes);
  return verdict;
}

Interval Examiner::centred_objective(const Box& box) {
  const std::size_t objective = problem_->objective();
  const Interval natural = evaluator_.value(objective);
  const bool is_continuous = evaluator_.regularity(objective) >= Regularity::continuous;
  std::ranges::transform(box, centre_.begin(), &Interval::midpoint);
  evaluator_.evaluate(centre_, objective);
  if (!is_continuous) return natural;
  Interval range = evaluator_.value(objective);
  for (std::size_t k = 0; k < box.size(); ++k) range += gradient_[k] * (box[k] - centre_[k]);
  return range.is_empty() ? natural : intersect(natural, range);
}

std::optional<Cell> Examiner::examine(Box box, double cutoff) {
  Cell cell{.box = std::move(box)};
  // Each narrowing fixes a variable.
  for (Verdict verdict = Verdict::narrowed; verdict == Verdict::narrowed;) {
    if (!propagator_.contract(cell.box, cutoff)) return std::nullopt;
    const bool is_lipschitz = is_lipschitz_on(cell.box);
    evaluator_.gradient(problem_->objective(), gradient_);
    cell.is_regular = false;
    verdict = is_lipschitz ? test_optimality(cell) : Verdict::kept;
    if (verdict == Verdict::no_minimizer) return std::nullopt;
  }
  cell.objective = intersect(propagator_.output_range(problem_->objective()), centred_objective(cell.box));
  if (cell.objective.is_empty()) return std::nullopt;
  if (const Interval central = evaluator_.value(problem_->objective()); central.is_bounded())
    cell.central_value = central.upper();
  return cell;
}

double Examiner::highest_if_feasible(const Box& box) {
  evaluator_.evaluate(box);
  if (evaluator_.regularity(problem_->objective()) < Regularity::defined) return infinity;
  for (std::size_t row = 0; row < problem_->constraint_count(); ++row) {
    if (!certainly_holds(*problem_, row, evaluator_)) return infinity;
  }
  evaluator_.gradient(problem_->objective(), gradient_);
  const Interval range = centred_objective(box);
  return range.is_empty() ? infinity : range.upper();
}

}  // namespace enclose::nested
