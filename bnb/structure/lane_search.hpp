#pragma once

#include <memory>

#include "bnb/structure/resumable_search.hpp"
#include "bnb/structure/symmetry.hpp"

namespace enclose::structure {

/// Best-first multisection of `box`, with concavity and Newton tests and a population that proposes points.
/// `symmetries` must outlive the search, and may grow between its runs.
[[nodiscard]] std::unique_ptr<ResumableSearch> make_lane_search(const SearchContext& context,
                                                                const Symmetries& symmetries, const Box& box);

}  // namespace enclose::structure
