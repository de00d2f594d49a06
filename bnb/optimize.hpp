#pragma once

#include "bnb/options.hpp"
#include "bnb/result.hpp"
#include "bnb/search/budget.hpp"

namespace enclose {

/// Minimizes or maximizes a simplified model. Fills in the status, the objective, the estimate, the warnings, and the
/// proof and all variables of each solution. Requires a live RoundUpward.
[[nodiscard]] Result optimize(const Model& model, const Options& options, Budget& budget);

}  // namespace enclose
