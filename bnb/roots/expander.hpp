#pragma once

#include <optional>

#include "model/presolve/flat_sum.hpp"

namespace enclose::roots {

/// Multiplies out products and powers of sums. Any other operation counts as a variable.
/// A result equals its argument wherever that is defined.
class Expander {
 public:
  explicit Expander(Graph& graph) : graph_(&graph) {}

  /// A term that would become long stays as it is.
  [[nodiscard]] FlatSum expand(const FlatSum& form);

 private:
  [[nodiscard]] const FlatSum& expand_term(NodeId term, int depth);
  [[nodiscard]] FlatSum expand_sum(const FlatSum& form, int depth);
  [[nodiscard]] std::optional<FlatSum> multiply_out(const Node& node, int depth);
  [[nodiscard]] FlatSum multiply(const FlatSum& a, const FlatSum& b);

  Graph* graph_;
  std::unordered_map<NodeId, FlatSum> known_;
  std::size_t products_ = 0;
};

}  // namespace enclose::roots
