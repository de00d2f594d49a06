#include "model/presolve/flat_sum.hpp"

#include "model/interruption.hpp"

namespace enclose {

FlatSum FlatSum::of(const Graph& graph, NodeId node) {
  FlatSum form;
  // Parents come after their children, so a shared sum is opened once, with its whole weight.
  std::map<NodeId, Number> waiting{{node, 1}};
  while (!waiting.empty()) {
    const auto [id, weight] = *waiting.rbegin();
    waiting.erase(id);
    count_steps();
    const Node& term = graph[id];
    if (term.op != Op::sum && term.op != Op::constant) {
      if (!weight.is(0) || !term.total) form.terms.emplace(id, weight);
      continue;
    }
    form.constant = form.constant + weight * term.number;
    for (std::size_t k = 0; k < term.children.size(); ++k) {
      Number& total = waiting[term.children[k]];
      total = total + weight * term.weights[k];
    }
  }
  return form;
}

FlatSum FlatSum::of_equation(const Graph& graph, const Constraint& equation) {
  FlatSum form = of(graph, equation.body);
  form.constant = form.constant - equation.limits.lower().value_or(0);
  return form;
}

void FlatSum::add(const Number& weight, NodeId node) {
  Number& total = terms[node];
  total = total + weight;
  if (total.is(0)) terms.erase(node);
}

void FlatSum::add(const Number& factor, const FlatSum& other) {
  constant = constant + factor * other.constant;
  for (const auto& [node, weight] : other.terms) add(factor * weight, node);
}

NodeId FlatSum::build(Graph& graph) const {
  std::vector<WeightedNode> weighted;
  weighted.reserve(terms.size());
  for (const auto& [node, weight] : terms) weighted.push_back({weight, node});
  return graph.sum(weighted, constant);
}

}  // namespace enclose
