#pragma once

#include "model/model.hpp"

namespace enclose::conversion {

/// A flattened model with each of its numbers replaced by a double next to it, on a graph of its own.
[[nodiscard]] Model with_doubles(const Model& model);

}  // namespace enclose::conversion
