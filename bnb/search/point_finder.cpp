#include "bnb/search/point_finder.hpp"

#include <algorithm>
#include <utility>

#include "bnb/search/split.hpp"

namespace enclose {

PointFinder::PointFinder(const Problem& problem, LocalMethod method, Incumbent& incumbent, Budget& budget,
                         unsigned seed)
    : problem_(&problem),
      method_(method),
      incumbent_(&incumbent),
      budget_(&budget),
      evaluator_(problem.tape),
      propagator_(problem),
      solver_(problem),
      prover_(problem),
      random_(seed) {
  for (std::size_t variable = 0; variable < problem.variable_count(); ++variable) {
    if (problem.integer[variable]) integers_.push_back(variable);
  }
}

bool PointFinder::is_promising(std::span<const double> point) {
  evaluator_.evaluate(point, problem_->objective());
  check_work_ += problem_->tape.work() / 2;
  const double objective = evaluator_.value(problem_->objective());
  const double upper = incumbent_->upper();
  // An improvement far below the gap is not worth a proof.
  if (!(objective < upper) || (upper < infinity && objective > upper - 0.01 * (upper - incumbent_->cutoff())))
    return false;
  for (std::size_t row = 0; row < problem_->constraint_count(); ++row) {
    evaluator_.evaluate(point, row);
    const double value = evaluator_.value(row);
    const double slack = 1e-7 * std::max(1.0, std::abs(value));
    const Interval limits = problem_->constraints[row].outer();
    if (!(value >= limits.lower() - slack && value <= limits.upper() + slack)) return false;
  }
  return true;
}

bool PointFinder::prove(std::span<const double> point) {
  const std::uint64_t before = prover_.work();
  const std::optional<FeasibleBox> proved = prover_.prove(point);
  polish_work_ += prover_.work() - before;
  return proved && incumbent_->offer(*proved);
}

double PointFinder::objective_at_most(std::span<const double> point) {
  Evaluator<Interval> evaluator(problem_->tape);
  evaluator.evaluate(Box(point.begin(), point.end()), problem_->objective());
  polish_work_ += problem_->tape.work();
  const Interval value = evaluator.value(problem_->objective());
  return value.is_empty() ? infinity : value.upper();
}

void PointFinder::try_point(std::span<const double> point) {
  point_.assign(point.begin(), point.end());
  for (const std::size_t variable : integers_) point_[variable] = std::round(point_[variable]);
  if (is_promising(point_) && prove(point_)) wants_polish_ = true;
}

bool PointFinder::fix_integers(Box& box) {
  if (!propagator_.load(box, incumbent_->cutoff())) return false;
  std::vector<std::size_t> order = integers_;
  std::ranges::stable_sort(
      order, {}, [&](std::size_t variable) { return std::abs(point_[variable] - std::round(point_[variable])); });
  for (const std::size_t variable : order) {
    box.assign(propagator_.box().begin(), propagator_.box().end());
    const Interval side = box[variable];
    if (side.is_point()) continue;
    const double value = std::clamp(std::round(point_[variable]), side.lower(), side.upper());
    if (propagator_.narrow(static_cast<Slot>(variable), value) && propagator_.propagate()) continue;
    const bool goes_up = value == side.lower() || (value < side.upper() && point_[variable] > value);
    box[variable] = goes_up ? value + 1 : value - 1;
    if (!propagator_.load(box, incumbent_->cutoff())) return false;
  }
  box = problem_->domain;
  for (const std::size_t variable : integers_) box[variable] = propagator_.box()[variable];
  for (std::size_t variable = 0; variable < box.size(); ++variable) {
    point_[variable] =
        std::clamp(point_[variable], propagator_.box()[variable].lower(), propagator_.box()[variable].upper());
  }
  return true;
}

void PointFinder::polish(std::span<const double> start, std::span<const Interval> box,
                         const std::function<void(const LocalIteration&)>& on_iteration) {
  point_.assign(start.begin(), start.end());
  ++failures_;
  Box region(box.begin(), box.end());
  if (!integers_.empty()) {
    const std::uint64_t before = propagator_.work();
    const bool is_fixed = fix_integers(region);
    polish_work_ += propagator_.work() - before;
    if (!is_fixed) return;
  }
  const LocalResult result = solver_.solve(
      point_, region, {.method = method_, .stop = [&] { return budget_->exhausted(); }, .on_iteration = on_iteration});
  polish_work_ += result.work + problem_->tape.work();
  const double upper = incumbent_->upper();
  if (!(result.violation <= 1e-5 && result.objective < upper - 1e-14 * std::abs(result.objective))) return;
  const double cutoff = incumbent_->cutoff();
  bool is_better = prove(result.point);
  if (result.converged && result.violation <= NearPoint::tolerance) {
    const double objective = objective_at_most(result.point);
    if (objective < infinity && incumbent_->offer(NearPoint{result.point, objective})) is_better = true;
  }
  if (is_better && result.objective < cutoff) failures_ = 0;
}

void PointFinder::polish_if_due(std::span<const double> start, std::span<const Interval> box,
                                std::uint64_t search_work) {
  const double patience = incumbent_->cutoff() < infinity ? 8 : 100;
  const double share = std::max(0.03, 0.5 * patience / (patience + failures_));
  if (static_cast<double>(polish_work_) > share * static_cast<double>(search_work)) return;
  if (std::exchange(wants_polish_, false)) return polish(incumbent_->best_point(), problem_->domain);
  // In turn: within the box, which finds what the search is closing in on, and free of it, which explores.
  if (failures_ % 3 == 0) return polish(start, box);
  if (failures_ % 3 == 1) return polish(start, integers_.empty() ? std::span<const Interval>(problem_->domain) : box);
  std::vector<double> sample(start.begin(), start.end());
  for (std::size_t variable = 0; variable < box.size(); ++variable) {
    const double reach = 10 * (1 + std::abs(start[variable]));
    const Interval side = relative_width(box[variable]) < 1e4
                              ? box[variable]
                              : intersect(box[variable], start[variable] + Interval(-reach, reach));
    const double share_of_side = static_cast<double>(random_() >> 11) * 0x1p-53;
    if (side.is_bounded()) sample[variable] = std::min(side.lower() + share_of_side * side.width(), side.upper());
  }
  polish(sample, integers_.empty() ? std::span<const Interval>(problem_->domain) : box);
}

}  // namespace enclose
