#include "bnb/structure/canonical.hpp"

#include <algorithm>

namespace enclose::structure {
namespace {

bool is_even(const Node& node) {
  if (node.unary == &element::integer_power) return static_cast<long>(node.number.nearest()) % 2 == 0;
  return node.unary == &element::cos || node.unary == &element::cosh || node.unary == &element::abs;
}

/// A sum of several terms as offset + weight * core, where the core's first weight is 1.
NodeId with_unit_core(Graph& graph, NodeId id) {
  const Node& sum = graph[id];
  if (sum.op != Op::sum || sum.children.size() < 2) return id;
  const Number& first = sum.weights[0];
  if (!first.is_rational() || !first.certainly_nonzero()) return id;
  std::vector<WeightedNode> terms;
  terms.reserve(sum.children.size());
  for (std::size_t k = 0; k < sum.children.size(); ++k) terms.push_back({sum.weights[k] / first, sum.children[k]});
  return graph.sum({{first, graph.sum(terms)}}, sum.number);
}

NodeId without_sign(Graph& graph, NodeId id) {
  const Node& sum = graph[id];
  const bool is_negative = sum.op == Op::sum && sum.children.size() == 1 && sum.weights[0].certainly_negative();
  return is_negative ? graph.scaled(-1, id) : id;
}

}  // namespace

std::vector<NodeId> canonical_copy(const Graph& from, std::span<const NodeId> roots, Graph& to,
                                   const std::function<NodeId(std::size_t)>& leaf) {
  std::vector<NodeId> image(from.size());
  std::vector<NodeId> children;
  for (const NodeId id : from.cone(roots)) {
    const Node& node = from[id];
    children.clear();
    for (const NodeId child : node.children) children.push_back(image[child]);
    if (is_even(node)) children[0] = without_sign(to, children[0]);
    if (node.binary == &element::min || node.binary == &element::max) std::ranges::sort(children);
    image[id] = node.op == Op::variable ? leaf(node.index) : with_unit_core(to, to.rebuild(node, children));
  }
  std::vector<NodeId> images;
  images.reserve(roots.size());
  for (const NodeId root : roots) images.push_back(image[root]);
  return images;
}

}  // namespace enclose::structure
