#pragma once

#include "bnb/search/minimize.hpp"

namespace enclose::structure {

/// `minimize` for a model without constraints whose domain is not empty. The search over cells, where the terms form
/// a narrow tree, or else the search in lanes, takes turns with the general search, each turn longer than the last.
[[nodiscard]] Minimum minimize_within_bounds(const Model& model, const Problem& problem, const SearchSettings& settings,
                                             Budget& budget);

}  // namespace enclose::structure
