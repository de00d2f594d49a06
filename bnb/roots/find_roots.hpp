#pragma once

#include "bnb/options.hpp"
#include "bnb/result.hpp"
#include "bnb/search/budget.hpp"
#include "model/model.hpp"

namespace enclose {

/// Encloses every point within the model's bounds that satisfies its constraints. Requires a live RoundUpward.
/// Fills the result's status, paving, width, exhausted and warnings, and each solution's proof, doubt, from_guess and
/// variables, hidden ones included, in the model's order.
[[nodiscard]] Result find_roots(const Model& model, const Options& options, Budget& budget);

}  // namespace enclose
