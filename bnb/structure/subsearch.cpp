#include "bnb/structure/subsearch.hpp"

#include <utility>

namespace enclose::structure {

Minimum probe(const Problem& problem, SearchSettings settings, Budget& budget) {
  settings.most_boxes = 0;
  settings.reports_progress = false;
  return minimize(problem, settings, budget);
}

void absorb(Minimum& known, const Minimum& other) {
  if (other.upper() < known.upper() || !known.proved) known.proved = other.proved;
  if (other.near && (!known.near || other.near->objective < known.near->objective)) known.near = other.near;
  if (known.near && known.near->objective >= known.upper()) known.near.reset();
  known.lower = std::min(std::max(known.lower, other.lower), known.upper());
  known.status = other.status;
  known.boxes += other.boxes;
  known.work += other.work;
}

void settle(Minimum& known, const Gap& gap, const Budget& budget, Status otherwise) {
  if (otherwise == Status::unbounded) {
    known.status = Status::unbounded;
  } else if (known.lower == infinity && !known.proved) {
    known.status = Status::infeasible;
  } else if (gap.is_closed(known.lower, known.upper())) {
    known.status = Status::optimal;
  } else if (known.near && gap.is_closed(known.lower, known.near->objective)) {
    known.status = Status::optimal_within_tolerance;
  } else {
    known.status = budget.reason().value_or(is_finished(otherwise) ? Status::precision_limit : otherwise);
  }
}

SearchSettings continued(const SearchSettings& settings, const Minimum& known) {
  SearchSettings next = for_part(settings, settings.gap,
                                 [before = bounds_of(known)](Interval found) { return intersect(before, found); });
  next.incumbent = known.proved;
  return next;
}

SearchSettings for_part(const SearchSettings& settings, Gap gap, std::function<Interval(Interval)> to_whole) {
  SearchSettings part = settings;
  part.gap = gap;
  part.incumbent.reset();
  part.lower = -infinity;
  part.on_iteration = nullptr;
  part.reported_objective = [outer = settings.reported_objective, inner = std::move(to_whole)](Interval bounds) {
    return outer ? outer(inner(bounds)) : inner(bounds);
  };
  return part;
}

void report(const SearchSettings& settings, Budget& budget, const std::function<Interval()>& bounds) {
  if (!settings.reports_progress) return;
  budget.report_progress([&](Progress& progress) { progress.objective = settings.reported(bounds()); });
}

}  // namespace enclose::structure
