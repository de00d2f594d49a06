#pragma once

#include <span>

#include "model/evaluator.hpp"
#include "model/model.hpp"

namespace enclose {

/// The values of some of a model's nodes over boxes. Requires a live RoundUpward.
class NodeValues {
 public:
  NodeValues(const Model& model, std::span<const NodeId> nodes)
      : tape_(*model.graph, nodes, model.variables.size()), evaluator_(tape_) {}
  NodeValues(const NodeValues&) = delete;
  NodeValues& operator=(const NodeValues&) = delete;

  [[nodiscard]] static NodeValues of_helpers(const Model& model) {
    std::vector<NodeId> nodes;
    nodes.reserve(model.derived.size());
    for (const Derived& derived : model.derived) nodes.push_back(derived.value);
    return {model, nodes};
  }

  /// One interval for each node, empty where it is defined nowhere in the box.
  [[nodiscard]] Box over(std::span<const Interval> box) {
    evaluator_.evaluate(box);
    Box values(tape_.output_count());
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = evaluator_.value(k);
    return values;
  }

  /// Whether node k is defined on all of the last box.
  [[nodiscard]] bool certainly_defined(std::size_t k) const { return evaluator_.regularity(k) >= Regularity::defined; }

 private:
  Tape tape_;
  Evaluator<Interval> evaluator_;
};

}  // namespace enclose
