#pragma once

#include <memory>

#include "bnb/structure/junction_tree.hpp"
#include "bnb/structure/resumable_search.hpp"

namespace enclose::structure {

/// Dynamic programming over cells of `box`. Each round passes messages, drops the tiles whose marginal is above the
/// cutoff, and refines those that hold the bound down.
[[nodiscard]] std::unique_ptr<ResumableSearch> make_cell_search(const SearchContext& context, JunctionTree tree,
                                                                const Box& box);

}  // namespace enclose::structure
