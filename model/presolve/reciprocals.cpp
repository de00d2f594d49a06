#include "model/presolve/reciprocals.hpp"

#include <algorithm>
#include <map>

namespace enclose {

void solve_products_for_variables(Model& model) {
  Graph& graph = *model.graph;
  const auto is_product_equation = [&](const Constraint& constraint) {
    const Node& body = graph[constraint.body];
    return body.op == Op::product && body.children.size() == 2 && constraint.limits.is_equality();
  };
  if (std::ranges::none_of(model.constraints, is_product_equation)) return;
  std::map<NodeId, int> products_with;
  for (const NodeId id : graph.cone(model.solved_roots())) {
    if (graph[id].op != Op::product) continue;
    for (const NodeId factor : graph[id].children) ++products_with[factor];
  }
  for (Constraint& constraint : model.constraints) {
    if (!is_product_equation(constraint)) continue;
    const Number value = constraint.limits.lower().value_or(0);
    const NodeId factor = graph[constraint.body].children[0];
    const NodeId sum = graph[constraint.body].children[1];
    if (graph[factor].op != Op::variable || graph[sum].op != Op::sum || !value.certainly_nonzero()) continue;
    const Variable& variable = model.variables[graph[factor].index];
    // Its sign keeps s off the pole. The relaxation relates the products of one factor to each other, so those stay.
    if (variable.integer || variable.limits.outer().contains_in_interior(0.0) || products_with[factor] > 1) continue;
    // Where s must cancel almost to nothing, dividing by it would magnify its rounding errors.
    if (value.range().magnitude() < 1e-9 * std::min(variable.limits.outer().magnitude(), 1e8)) continue;
    if (std::ranges::binary_search(graph.cone({&sum, 1}), factor)) continue;
    constraint.body = graph.sum({{1, factor}, {-value, graph.integer_power(sum, -1)}});
    constraint.limits = Limits::exactly(0);
  }
}

}  // namespace enclose
