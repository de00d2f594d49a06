#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/model.hpp"

namespace enclose::structure {

/// `node` as one sum whose children are no sums. It has the value and the domain of `node`, and is in no graph.
[[nodiscard]] Node flat_sum(const Graph& graph, NodeId node);

/// The sum or product `whole` with only the chosen children, and without its constant.
[[nodiscard]] Node part_of(const Node& whole, std::span<const std::size_t> chosen);

/// Variables with all that depends on them. Each list holds ascending indices.
struct Group {
  std::vector<std::size_t> variables;
  std::vector<std::size_t> roots;
  std::vector<std::size_t> constraints;
};

struct Grouping {
  /// No two of them share a variable, and none can be divided so.
  std::vector<Group> groups;
  /// The variables that nothing uses, and what uses no variable.
  Group rest;
};

/// Which of some nodes and of a model's constraints are tied by common variables. The model must outlive it.
class Connections {
 public:
  Connections(const Model& model, std::span<const NodeId> roots);

  /// The variable `fixed` counts as a constant.
  [[nodiscard]] Grouping grouping(std::optional<std::size_t> fixed = std::nullopt) const;

 private:
  const Model* model_;
  std::size_t root_count_;
  std::vector<NodeId> roots_;  // the constraints follow
  std::vector<NodeId> cone_;
};

/// The minimization of `objective`, an operation on nodes of `model`, over the variables and constraints of `group`.
/// It is built in `graph`, so equal parts get equal nodes.
[[nodiscard]] Model submodel(const Model& model, const Group& group, const Node& objective,
                             std::shared_ptr<Graph> graph = std::make_shared<Graph>());

/// `model` on a graph of its own, with weight * objective + offset to minimize.
[[nodiscard]] Model rescaled(const Model& model, const Number& weight, const Number& offset);

/// The objective, then the bodies of the constraints.
[[nodiscard]] std::vector<NodeId> outputs_of(const Model& model);

[[nodiscard]] bool certainly_equal(const Limits& a, const Limits& b);
[[nodiscard]] bool have_equal_ranges(const Variable& a, const Variable& b);

}  // namespace enclose::structure
