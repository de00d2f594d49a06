#pragma once

#include <optional>

#include "bnb/roots/linear_form.hpp"

namespace enclose::roots {

/// Multiplies out products and powers of sums. Any other operation counts as a variable.
/// A result equals its argument wherever that is defined.
class Expander {
 public:
  explicit Expander(Graph& graph) : graph_(&graph) {}

  /// A term that would become long stays as it is.
  [[nodiscard]] LinearForm expand(const LinearForm& form);

 private:
  [[nodiscard]] const LinearForm& expand_term(NodeId term, int depth);
  [[nodiscard]] LinearForm expand_sum(const LinearForm& form, int depth);
  [[nodiscard]] std::optional<LinearForm> multiply_out(const Node& node, int depth);
  [[nodiscard]] LinearForm multiply(const LinearForm& a, const LinearForm& b);

  Graph* graph_;
  std::unordered_map<NodeId, LinearForm> known_;
  std::size_t products_ = 0;
};

}  // namespace enclose::roots
