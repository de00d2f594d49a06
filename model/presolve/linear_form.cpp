#include "model/presolve/linear_form.hpp"

#include <algorithm>

namespace enclose {

LinearForm LinearForm::of(const Graph& graph, NodeId node) {
  LinearForm form;
  form.add_expanded(graph, 1, node);
  return form;
}

void LinearForm::add_expanded(const Graph& graph, const Number& weight, NodeId node) {
  const Node& sum = graph[node];
  if (sum.op != Op::sum && sum.op != Op::constant) return terms.push_back({weight, node});
  offset = offset + weight * sum.number;
  for (std::size_t k = 0; k < sum.children.size(); ++k) terms.push_back({weight * sum.weights[k], sum.children[k]});
}

std::optional<Number> ratio(const Graph& graph, NodeId a, NodeId b) {
  const LinearForm top = LinearForm::of(graph, a);
  const LinearForm bottom = LinearForm::of(graph, b);
  if (bottom.terms.empty() || top.terms.size() != bottom.terms.size() || !bottom.terms[0].weight.certainly_nonzero())
    return std::nullopt;
  const Number factor = top.terms[0].weight / bottom.terms[0].weight;
  const auto matches = [&](const WeightedNode& x, const WeightedNode& y) {
    return x.node == y.node && certainly_equal(x.weight, factor * y.weight);
  };
  if (!std::ranges::equal(top.terms, bottom.terms, matches) || !certainly_equal(top.offset, factor * bottom.offset))
    return std::nullopt;
  return factor;
}

bool is_affine(const Graph& graph, NodeId node) {
  const auto is_variable = [&](NodeId id) { return graph[id].op == Op::variable; };
  return is_variable(node) || (graph[node].op == Op::sum && std::ranges::all_of(graph[node].children, is_variable));
}

}  // namespace enclose
