#pragma once

#include <vector>

#include "model/model.hpp"

namespace enclose {

/// The range of each node of a growing graph over a box, computed when first asked for. Requires a live RoundUpward.
class NodeRanges {
 public:
  NodeRanges(const Graph& graph, const std::vector<Variable>& variables);

  /// Holds the node's values wherever it is defined and the variables are within their bounds.
  [[nodiscard]] Interval operator()(NodeId node);
  [[nodiscard]] bool certainly_positive(NodeId node) { return (*this)(node).lower() > 0; }

 private:
  [[nodiscard]] Interval compute(const Node& node) const;

  const Graph* graph_;
  Box domain_;
  std::vector<Interval> ranges_;
};

}  // namespace enclose
