#pragma once

#include "model/model.hpp"

namespace enclose::parser::minibex {

/// The derivative of `function` with respect to `leaf`, a variable or column of the model's graph. It is defined only
/// where the function is. At a kink or a step it is that of the branch in force, and 0 for abs.
[[nodiscard]] Expression derivative(const Model& model, const Expression& function, NodeId leaf);

}  // namespace enclose::parser::minibex
