#pragma once

#include <optional>

#include "bnb/fit/separation.hpp"
#include "bnb/search/budget.hpp"

namespace enclose::fit {

/// Tries to prove that the sum of squares is strictly convex on `region`, so that it has exactly one minimizer among
/// the region's points within `bounds`, and returns a narrow box that holds this one.
/// Requires a live RoundUpward, and that the region has such points.
[[nodiscard]] std::optional<Box> enclose_only_minimizer(const SeparatedFit& fit, std::span<const Limits> bounds,
                                                        Box region, Budget& budget);

}  // namespace enclose::fit
