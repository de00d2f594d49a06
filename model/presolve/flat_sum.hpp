#pragma once

#include <map>

#include "model/model.hpp"

namespace enclose {

/// constant + the sum of weight * node, exactly, over nodes that are no sums.
struct FlatSum {
  /// Opens nested sums. A term keeps its weight of zero where it restricts the domain.
  [[nodiscard]] static FlatSum of(const Graph& graph, NodeId node);
  /// The form that an equality constraint sets to zero.
  [[nodiscard]] static FlatSum of_equation(const Graph& graph, const Constraint& equation);

  /// Adds factor * other, and drops the terms that cancel, with their domains.
  void add(const Number& factor, const FlatSum& other);
  void add(const Number& weight, NodeId node);
  [[nodiscard]] NodeId build(Graph& graph) const;

  std::map<NodeId, Number> terms;
  Number constant;
};

}  // namespace enclose
