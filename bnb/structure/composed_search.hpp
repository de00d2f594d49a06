#pragma once

#include "bnb/structure/composition.hpp"
#include "bnb/structure/subsearch.hpp"

namespace enclose::structure {

/// Bounds `problem`, which `composition` describes, by the minimum of the outer function over enclosures of the inner
/// functions' ranges. Only the ends of those ranges that the outer minimizer asks for are sharpened, by `solver`.
/// The gap stays open where that minimizer is not attained, as between the values of an integer function.
[[nodiscard]] Minimum minimize_composition(const Composition& composition, const Problem& problem,
                                           const SearchSettings& settings, Budget& budget, const Solver& solver);

}  // namespace enclose::structure
