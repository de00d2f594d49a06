#include "bnb/solve.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "bnb/checkpoint/digest.hpp"
#include "bnb/local_optimum/solve_locally.hpp"
#include "bnb/nested/nested_search.hpp"
#include "bnb/optimize.hpp"
#include "bnb/roots/find_roots.hpp"
#include "bnb/search/deadline.hpp"
#include "bnb/search/incumbent.hpp"
#include "bnb/search/journal.hpp"
#include "model/presolve/simplify.hpp"
#include "model/values.hpp"

namespace enclose {
namespace {

void validate(const Options& options) {
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw std::invalid_argument(message);
  };
  require(options.relative_gap >= 0 && options.absolute_gap >= 0, "a gap must be zero or more");
  require(options.width.value_or(1) >= 0, "the width must be zero or more");
  require(options.time_limit.value_or(1) >= 0, "the time limit must be zero or more");
  require(options.memory_limit.value_or(1) > 0, "the memory limit must be positive");
}

void apply_bound(Model& model, const ExtraBound& bound) {
  bool is_known = bound.name == "*";
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    Variable& variable = model.variables[index];
    if (variable.hidden || (bound.name != "*" && bound.name != variable.name)) continue;
    is_known = true;
    if (const std::optional<Limits> both = variable.limits.intersected(bound.limits)) {
      variable.limits = *both;
    } else {
      model.constraints.push_back({model.graph->variable(index), bound.limits, "bound on " + variable.name});
    }
  }
  if (!is_known) throw std::invalid_argument("cannot bound '" + bound.name + "': the model has no such variable");
}

Model with_options(Model model, const Options& options) {
  // Solving must not write to the caller's graph.
  if (!options.bounds.empty()) model.graph = std::make_shared<Graph>(*model.graph);
  for (const ExtraBound& bound : options.bounds) apply_bound(model, bound);
  if (options.local_method != LocalMethod::automatic) model.local_method = options.local_method;
  model.trace = model.trace || options.trace;
  return model;
}

/// The search measures a near point against bounds and constraints that presolve has rescaled, but the status speaks
/// of those that were stated.
void check_tolerance(const Model& model, Result& result) {
  if (result.status != Status::optimal_within_tolerance) return;
  std::vector<NodeId> bodies;
  std::vector<Interval> allowed;
  for (const Constraint& constraint : model.constraints) {
    bodies.push_back(constraint.body);
    allowed.push_back(constraint.limits.outer());
  }
  const Box& point = result.solutions.at(0).variables;
  Box values = NodeValues(model, bodies).over(point);
  values.insert(values.end(), point.begin(), point.end());
  for (const Variable& variable : model.variables) allowed.push_back(variable.limits.outer());
  const auto may_be_near = [](Interval value, Interval limits) {
    return overlap(value, limits + Interval(-NearPoint::tolerance, NearPoint::tolerance));
  };
  if (std::ranges::equal(values, allowed, may_be_near)) return;
  result.status = Status::precision_limit;
  result.warnings.emplace_back("the best point misses a bound or constraint by more than 1e-8; rescaling it may help");
}

Result search(const Model& stated, const Options& options, Budget& budget) {
  const auto method = stated.local ? solve_locally : stated.goal == Goal::roots ? find_roots : optimize;
  try {
    const Interruptible scope = until_deadline(budget);
    return method(simplify(stated), options, budget);
  } catch (const Interrupted&) {
    return {.status = budget.reason().value_or(Status::interrupted)};
  }
}

Result evaluate(const Model& model) {
  Result result{.status = Status::evaluated, .solutions = {{.proof = Proof::unique}}};
  Box& box = result.solutions[0].variables;
  for (const Variable& variable : model.variables) box.push_back(variable.limits.outer());
  return result;
}

void add_helpers(const Model& model, Result& result) {
  for (const Derived& derived : model.derived) result.derived_names.push_back(derived.name);
  if (model.derived.empty() || result.solutions.empty()) return;
  NodeValues helpers = NodeValues::of_helpers(model);
  std::vector<bool> warned(model.derived.size());
  for (Solution& solution : result.solutions) {
    solution.derived = helpers.over(solution.variables);
    for (std::size_t k = 0; k < warned.size(); ++k) {
      if (solution.proof == Proof::none || helpers.certainly_defined(k) || warned[k]) continue;
      warned[k] = true;
      result.warnings.push_back(model.derived[k].name +
                                (solution.derived[k].is_empty() ? " is undefined" : " may be undefined") +
                                (model.goal == Goal::evaluate ? "" : " at a solution"));
    }
  }
}

void add_residuals(const Model& model, Result& result) {
  std::vector<NodeId> bodies;
  Box targets;
  for (std::size_t row = 0; row < model.constraints.size(); ++row) {
    const Constraint& constraint = model.constraints[row];
    if (!constraint.limits.is_equality()) continue;
    bodies.push_back(constraint.body);
    targets.push_back(constraint.limits.outer());
    result.residual_names.push_back(constraint.name.empty() ? "constraint " + std::to_string(row + 1)
                                                            : constraint.name);
  }
  if (result.solutions.empty()) return;
  NodeValues values(model, bodies);
  for (Solution& solution : result.solutions) {
    solution.residuals = values.over(solution.variables);
    for (std::size_t k = 0; k < targets.size(); ++k) solution.residuals[k] -= targets[k];
  }
}

/// Leaves the hidden variables out, and puts the auxiliary ones last.
void name_visible_variables(const Model& model, Result& result) {
  std::vector<bool> is_auxiliary;  // of each visible variable
  for (const Variable& variable : model.variables) {
    if (!variable.hidden) is_auxiliary.push_back(variable.auxiliary);
  }
  const auto inputs_first = [&](auto& values) {
    const auto given = std::exchange(values, {});
    for (const bool auxiliary : {false, true}) {
      for (std::size_t place = 0; place < given.size(); ++place) {
        if (is_auxiliary[place] == auxiliary) values.push_back(given[place]);
      }
    }
  };
  const auto keep_visible = [&](auto& values) {
    std::size_t count = 0;
    for (std::size_t index = 0; index < values.size(); ++index) {
      if (!model.variables[index].hidden) values[count++] = values[index];
    }
    values.resize(count);
    inputs_first(values);
  };
  for (const Variable& variable : model.variables) result.variable_names.push_back(variable.name);
  keep_visible(result.variable_names);
  for (Solution& solution : result.solutions) keep_visible(solution.variables);
  if (result.exhausted) keep_visible(*result.exhausted);
  if (!result.fit) return;
  inputs_first(result.fit->standard_errors);
  inputs_first(result.fit->confidence_95);
}

}  // namespace

std::uint64_t digest_of_run(const Model& model, const Options& options) {
  return digest_of(with_options(model, options));
}

Result solve(const Model& given, const Options& options) {
  validate(options);
  if (!rounding_self_test()) throw std::runtime_error("directed rounding does not work here, so nothing can be proved");
  Budget budget(options);
  if (!options.debug_solution.empty() && !given.has_objective()) {
    throw std::invalid_argument("a known solution can be followed only in an optimization");
  }
  const RoundUpward upward;
  const std::optional<Model> nesting = with_nested_searches(given, budget);
  const Model& model = nesting ? *nesting : given;
  Result result;
  if (model.goal == Goal::evaluate) {
    result = evaluate(model);
  } else {
    const Model stated = with_options(model, options);
    std::optional<Journal> journal;
    if (options.resume || options.on_checkpoint) journal.emplace(stated, digest_of_run(given, options), budget);
    result = search(stated, options, budget);
    if (journal) journal->save();
    check_tolerance(stated, result);
  }
  result.goal = model.goal;
  result.title = model.title;
  result.caveats = model.caveats;
  result.warnings.insert(result.warnings.begin(), model.warnings.begin(), model.warnings.end());
  add_helpers(model, result);
  if (model.goal == Goal::roots) add_residuals(model, result);
  name_visible_variables(model, result);
  result.statistics = {budget.seconds(), budget.boxes(), budget.threads()};
  return result;
}

}  // namespace enclose
