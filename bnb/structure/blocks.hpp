#pragma once

#include "bnb/structure/groups.hpp"
#include "bnb/structure/subsearch.hpp"

namespace enclose::structure {

/// Solves the groups of `grouping`, whose roots are the terms of the objective `sum`, apart, and equal ones once.
/// The minimum of a sum over a product of sets is the sum of the minima.
[[nodiscard]] Minimum minimize_blocks(const Model& model, const Node& sum, const Grouping& grouping,
                                      const SearchSettings& settings, Budget& budget, const Solver& solver);

}  // namespace enclose::structure
