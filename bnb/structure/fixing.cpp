#include "bnb/structure/fixing.hpp"

#include <algorithm>
#include <map>

#include "bnb/contract/first_order.hpp"
#include "bnb/contract/propagator.hpp"

namespace enclose::structure {
namespace {

constexpr double most_cases = 32;

/// The variables keep their places.
Model with_values(const Model& model, const std::map<std::size_t, double>& values) {
  Model result{.variables = model.variables, .constraints = model.constraints, .goal = Goal::minimize};
  for (const auto& [variable, value] : values) result.variables[variable].limits = Limits::exactly(value);
  const Graph& graph = *model.graph;
  const auto image = substitute(graph, graph.cone(outputs_of(model)), *result.graph, [&](const Node& leaf) {
    const auto fixed = values.find(leaf.index);
    return fixed == values.end() ? result.graph->variable(leaf.index) : result.graph->constant(fixed->second);
  });
  result.objective = image.at(model.objective);
  for (Constraint& constraint : result.constraints) constraint.body = image.at(constraint.body);
  return result;
}

/// The largest group's share of the variables that are used.
double largest_share(const Grouping& grouping) {
  std::size_t largest = 0;
  std::size_t total = 0;
  for (const Group& group : grouping.groups) {
    largest = std::max(largest, group.variables.size());
    total += group.variables.size();
  }
  return total == 0 ? 1 : static_cast<double>(largest) / static_cast<double>(total);
}

/// Splitting off a few variables is not worth the loss of a common search.
constexpr double useful_share = 0.7;

}  // namespace

std::optional<Model> separated_by_fixing(const Model& model, const Problem& problem) {
  Box box = problem.domain;
  if (!Propagator(problem).contract(box) || FirstOrderTests(problem).contract(box, infinity) == infinity)
    return std::nullopt;
  std::map<std::size_t, double> values;
  for (std::size_t variable = 0; variable < box.size(); ++variable) {
    const double value = box[variable].lower();
    if (box[variable].is_point() && problem.bounds[variable].inner().contains(value) &&
        (!problem.integer[variable] || value == std::floor(value)) && !problem.tape.users(variable).empty())
      values[variable] = value;
  }
  if (values.empty()) return std::nullopt;
  Model fixed = with_values(model, values);
  const Node sum = flat_sum(*fixed.graph, fixed.objective);
  if (largest_share(Connections(fixed, sum.children).grouping()) > useful_share) return std::nullopt;
  return fixed;
}

std::optional<std::size_t> linking_variable(const Connections& terms, const Problem& problem) {
  constexpr std::size_t most_work = 2'000'000;
  constexpr double exact_integers = 0x1p52;
  std::optional<std::size_t> best;
  double best_share = useful_share;
  std::size_t work = 0;
  for (std::size_t variable = 0; variable < problem.variable_count() && work < most_work; ++variable) {
    const Interval range = problem.domain[variable];
    if (!problem.integer[variable] || !(range.width() < most_cases) || range.magnitude() > exact_integers ||
        !problem.bounds[variable].inner().contains(range) || problem.tape.users(variable).empty())
      continue;
    work += problem.tape.work();
    if (const double share = largest_share(terms.grouping(variable)); share < best_share) {
      best = variable;
      best_share = share;
    }
  }
  return best;
}

Minimum minimize_cases(const Model& model, const Problem& problem, std::size_t variable, const SearchSettings& settings,
                       Budget& budget, const Solver& solver) {
  Minimum whole{.proved = settings.incumbent};
  const SearchSettings part = for_part(settings, {0.9 * settings.gap.relative, 0.9 * settings.gap.absolute},
                                       [&](Interval) { return bounds_of(whole); });
  const auto take_points = [&](Minimum found) {
    found.lower = -infinity;
    absorb(whole, found);
  };
  std::vector<std::pair<Model, Minimum>> cases;
  const Interval range = problem.domain[variable];
  for (int step = 0; step <= static_cast<int>(range.width()); ++step) {
    Model fixed = with_values(model, {{variable, range.lower() + step}});
    const Minimum known = probe(Problem(fixed), part, budget);
    take_points(known);
    cases.emplace_back(std::move(fixed), known);
  }
  std::ranges::stable_sort(cases, {}, [](const auto& one) { return one.second.upper(); });

  double lower = infinity;
  Status status = Status::precision_limit;
  for (auto& [fixed, known] : cases) {
    if (known.lower < infinity && !part.gap.is_closed(known.lower, whole.upper()) && !budget.exhausted()) {
      const Minimum found = solver(fixed, part);
      take_points(found);
      absorb(known, found);
      if (found.status == Status::unbounded || found.status == Status::box_limit) status = found.status;
    }
    lower = std::min(lower, known.lower);
    if (status == Status::unbounded) break;
  }
  whole.lower = status == Status::unbounded ? -infinity : std::min(lower, whole.upper());
  settle(whole, settings.gap, budget, status);
  return whole;
}

}  // namespace enclose::structure
