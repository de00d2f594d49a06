#pragma once

#include <optional>
#include <vector>

#include "model/graph.hpp"

namespace enclose {

/// offset + the sum of weight * node: a sum while it is being rearranged.
struct LinearForm {
  /// The terms of `node` if it is a sum, and else the node itself.
  [[nodiscard]] static LinearForm of(const Graph& graph, NodeId node);

  /// Adds weight * of(node).
  void add_expanded(const Graph& graph, const Number& weight, NodeId node);
  NodeId build(Graph& graph) const { return graph.sum(terms, offset); }

  std::vector<WeightedNode> terms;
  Number offset;
};

/// The c with a = c * b, if the two are such multiples term by term.
[[nodiscard]] std::optional<Number> ratio(const Graph& graph, NodeId a, NodeId b);

/// Whether `node` is a variable or a sum of variables.
[[nodiscard]] bool is_affine(const Graph& graph, NodeId node);

}  // namespace enclose
