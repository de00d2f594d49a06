#pragma once

#include <vector>

#include "bnb/search/minimize.hpp"

namespace enclose {

/// After `minimum` has closed the gap: searches again, and returns one box for each cluster of global minimizers. Every
/// global minimizer lies in one of them. A box that is proved to hold a feasible point within the gap says `exists`.
/// Improves `minimum`, or gives it the status of the limit that ended the search.
[[nodiscard]] std::vector<Solution> enclose_minimizers(const Problem& problem, SearchSettings settings, Budget& budget,
                                                       Minimum& minimum);

}  // namespace enclose
