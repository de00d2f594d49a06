#pragma once

#include <vector>

#include "model/model.hpp"

namespace enclose::roots {

/// A part of a model that shares no variable with the rest.
struct Component {
  Model model;
  std::vector<std::size_t> variables;  ///< their indices in the whole model
};

/// Some constraints as a model of their own. Requires: they use no other variables.
[[nodiscard]] Component extract(const Model& model, std::vector<std::size_t> variables,
                                const std::vector<std::size_t>& constraints);

/// The independent parts, at least one. Those with fewer equations than continuous variables form one part, the last.
[[nodiscard]] std::vector<Component> split_into_components(const Model& model);

}  // namespace enclose::roots
