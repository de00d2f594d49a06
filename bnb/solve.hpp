#pragma once

#include "bnb/options.hpp"
#include "bnb/result.hpp"
#include "model/model.hpp"

namespace enclose {

/// Does what the model asks, and leaves the caller's floating-point environment as it was.
/// Throws std::invalid_argument for an option that does not fit the model, such as a bound on an unknown variable.
/// Limits and infeasibility are statuses.
[[nodiscard]] Result solve(const Model& model, const Options& options = {});

}  // namespace enclose
