#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/graph.hpp"

namespace enclose::structure {

/// Copies `roots` into `to`, with leaf(index) for each variable, and returns their images. Values and domains stay.
/// Proportional sums come to share one node, even functions lose the sign of their argument, and the arguments of min
/// and max are sorted, so that more formulas that are equal get the same node.
[[nodiscard]] std::vector<NodeId> canonical_copy(const Graph& from, std::span<const NodeId> roots, Graph& to,
                                                 const std::function<NodeId(std::size_t)>& leaf);

}  // namespace enclose::structure
