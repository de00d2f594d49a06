#include "bnb/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "bnb/fit/least_squares.hpp"
#include "bnb/fit/statistics.hpp"
#include "bnb/search/ledger.hpp"
#include "bnb/search/minimizers.hpp"
#include "bnb/structure/share.hpp"
#include "bnb/structure/structure.hpp"
#include "model/interruption.hpp"
#include "model/presolve/reduce.hpp"
#include "model/values.hpp"

namespace enclose {
namespace {

std::vector<double> known_point(const Model& reduced, const Options& options) {
  std::vector<double> point;
  for (const Variable& variable : reduced.variables) {
    const auto given = std::ranges::find(options.debug_solution, variable.name, &std::pair<std::string, Number>::first);
    if (given == options.debug_solution.end())
      throw std::invalid_argument("the known solution has no value for " + variable.name);
    point.push_back(given->second.nearest());
  }
  return point;
}

SearchSettings settings_for(const Model& model, const Options& options) {
  SearchSettings settings{.gap = {options.relative_gap, options.absolute_gap},
                          .width = options.width.value_or(0),
                          .method = model.local_method};
  if (!model.trace || !options.on_trace) return settings;
  const double sign = model.goal == Goal::maximize ? -1 : 1;
  settings.on_iteration = [&options, sign](const LocalIteration& iteration) {
    options.on_trace(fmt::format("iteration {}: objective {:.10g}, violation {:.3g}, step {:.3g}", iteration.number,
                                 sign * iteration.objective, iteration.violation, iteration.step));
  };
  return settings;
}

/// A point that is only nearly feasible may lie below the true minimum, and then hides the points that can be proved.
void retry_without_near_points(const Problem& problem, SearchSettings settings, Budget& budget, Minimum& minimum) {
  settings.trusts_near_points = false;
  settings.incumbent = minimum.proved;
  settings.lower = minimum.lower;
  settings.most_boxes = 300 + minimum.boxes / 4;
  settings.on_iteration = nullptr;
  Minimum second = minimize(problem, settings, budget);
  if (is_finished(second.status)) {
    minimum = std::move(second);
  } else {
    minimum.proved = second.proved;
  }
}

/// Searches the boxes of a share by the method that left them, and leaves what it finds in the journal.
Result search_share(const Model& reduced, const Problem& problem, SearchSettings settings, Budget& budget,
                    const LeastSquares* squares) {
  Journal& journal = *budget.journal();
  Ledger& ledger = *Ledger::of(budget, problem);
  const Cover& share = *journal.share();
  if (share.method > Cover::Method::listing) throw CheckpointError("the share is not one of an optimization");
  settings.reports_progress = false;
  settings.keeps_minimizers = share.holds_minimizers();
  settings.trusts_near_points = !share.holds_minimizers();
  if (share.method == Cover::Method::listing) ledger.begin_listing();
  if (share.method == Cover::Method::locating && squares != nullptr) squares->locate(settings, budget);
  const bool is_unbounded = structure::minimize_share(reduced, problem, settings, budget).status == Status::unbounded;
  return {.status = is_unbounded ? Status::unbounded : journal.status_of_share()};
}

}  // namespace

Result optimize(const Model& model, const Options& options, Budget& budget) {
  const Model reduced = reduce(model);
  const Problem problem(reduced);
  SearchSettings settings = settings_for(model, options);
  std::optional<KnownSolution> known;
  if (!options.debug_solution.empty()) settings.known_solution = &known.emplace(problem, known_point(reduced, options));
  budget.negate_reported_objective(model.goal == Goal::maximize);

  Ledger ledger(budget, problem, reduced, model);
  const std::unique_ptr<LeastSquares> squares = LeastSquares::of(reduced);
  if (squares) squares->assist(settings, budget);
  if (budget.journal() != nullptr && budget.journal()->share() != nullptr)
    return search_share(reduced, problem, settings, budget, squares.get());
  Minimum minimum = squares ? squares->minimize(problem, settings, budget)
                            : minimize_by_structure(reduced, problem, settings, budget);
  const Interruptible shield(nullptr);
  if (minimum.status == Status::optimal_within_tolerance) retry_without_near_points(problem, settings, budget, minimum);
  ledger.conclude(minimum);

  Result result;
  if (minimum.only_minimizer) {
    result.solutions.push_back({.proof = Proof::unique, .variables = *minimum.only_minimizer});
  } else if (options.all_minimizers && minimum.status == Status::optimal) {
    ledger.begin_listing();
    result.solutions = enclose_minimizers(problem, settings, budget, minimum);
  } else if (minimum.status == Status::optimal_within_tolerance || (minimum.near && !minimum.proved)) {
    result.solutions.push_back({.variables = Box(minimum.near->point.begin(), minimum.near->point.end())});
    if (options.all_minimizers)
      result.warnings.emplace_back("the minimizers are not listed: that needs a point that is proved feasible");
  } else if (minimum.proved) {
    result.solutions.push_back({.proof = Proof::exists, .variables = minimum.proved->box});
  }
  NodeValues original_variables = NodeValues::of_helpers(reduced);
  for (Solution& solution : result.solutions) {
    solution.variables = original_variables.over(solution.variables);
    for (std::size_t index = 0; index < model.variables.size(); ++index) {
      const Interval within_bounds = intersect(solution.variables[index], model.variables[index].limits.outer());
      if (!within_bounds.is_empty()) solution.variables[index] = within_bounds;
    }
  }

  if (model.fit && !result.solutions.empty()) {
    // The middle of a box around many minimizers need not be one.
    const Solution& first = result.solutions[0];
    result.fit = fit_statistics(
        model, first.proof == Proof::exists ? original_variables.over(minimum.proved->box) : first.variables);
  }

  const double sign = model.goal == Goal::maximize ? -1 : 1;
  result.status = minimum.status;
  result.objective =
      minimum.status == Status::infeasible ? Interval::empty() : sign * Interval(minimum.lower, minimum.upper());
  if (minimum.proved) result.estimate = sign * minimum.proved->objective.midpoint();
  if (minimum.near && !result.solutions.empty() && result.solutions[0].proof == Proof::none)
    result.estimate = sign * minimum.near->objective;
  if (known) result.warnings.push_back(known->verdict());
  return result;
}

}  // namespace enclose
