#pragma once

#include "model/model.hpp"

namespace enclose {

/// The same model on a graph of its own, with nested sums and products flattened and with the elements found that
/// have sharper ranges than their parts. Variables and constraints keep their places. Within the variables' bounds,
/// the objective and the helpers keep their values and domains, and each constraint holds where it held.
[[nodiscard]] Model simplify(const Model& model);

/// Every node that a model refers to, so that a pass can read or replace them all.
[[nodiscard]] std::vector<NodeId*> roots_of(Model& model);
[[nodiscard]] std::vector<NodeId> nodes_at(std::span<NodeId* const> places);

}  // namespace enclose
