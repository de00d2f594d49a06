#include "model/problem.hpp"

#include "interval/functions.hpp"

namespace enclose {
namespace {

Tape compile(const Model& model) {
  std::vector<NodeId> outputs = model.solved_roots();
  if (model.goal != Goal::maximize) return {*model.graph, outputs, model.variables.size()};
  // Solving must not write to the caller's graph.
  Graph graph = *model.graph;
  outputs.back() = graph.scaled(-1, model.objective);
  return {graph, outputs, model.variables.size()};
}

}  // namespace

Problem::Problem(const Model& model) : tape(compile(model)) {
  const RoundUpward upward;
  for (const Constraint& constraint : model.constraints) constraints.push_back(constraint.limits);
  for (const Variable& variable : model.variables) {
    const Interval range = variable.integer ? integers_in(variable.limits.outer()) : variable.limits.outer();
    bounds.push_back(variable.limits);
    integer.push_back(variable.integer);
    auxiliary.push_back(variable.auxiliary);
    domain.push_back(range);
    constexpr double moderate_width = 1e6;
    const double start = variable.guess.value_or(range.width() <= moderate_width ? range.midpoint() : 0.0);
    guess.push_back(range.is_empty() ? 0.0 : std::clamp(start, range.lower(), range.upper()));
  }
}

}  // namespace enclose
