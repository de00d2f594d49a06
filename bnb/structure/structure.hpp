#pragma once

#include "bnb/search/minimize.hpp"

namespace enclose {

/// `minimize` for `problem`, the compiled form of the minimization `model`, with the same guarantees, but by way of
/// the model's blocks, inner functions, chains and symmetries where it has any. Requires a live RoundUpward.
[[nodiscard]] Minimum minimize_by_structure(const Model& model, const Problem& problem, const SearchSettings& settings,
                                            Budget& budget);

}  // namespace enclose
